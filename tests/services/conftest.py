"""A real broker, worker and mail server. These tests run on PostgreSQL unless marked `only_on("sqlite")`."""

import json
import os
import signal
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from django.conf import settings as current
from django.db import connection
from kombu import pools

from config.celery import app
from config.processes import await_worker, running, worker_command
from tests.services.servers import MailServer, PrivateRedis

# What a worker takes over from the test that starts it.
SHARED_SETTINGS = ("CELERY_BROKER_", "EMAIL_", "MEDIA_ROOT", "METERBOOK_TODAY", "ENCRYPTION_KEYS")


@pytest.fixture
def redis_server(tmp_path):
    server = PrivateRedis(tmp_path)
    server.start()
    yield server
    server.stop()


@pytest.fixture
def smtp(settings):
    """A mail server, to which this process and any worker started afterwards send."""
    server = MailServer()
    server.start()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
    yield server
    server.stop()


@pytest.fixture
def broker(request, settings, transactional_db, tmp_path):
    """Tasks are queued, not run on the spot: in `redis_server` on PostgreSQL, and in files on SQLite."""
    settings.CELERY_TASK_ALWAYS_EAGER = False
    if connection.vendor == "postgresql":
        settings.CELERY_BROKER_URL = settings.REDIS_URL = request.getfixturevalue("redis_server").url
        settings.CELERY_BROKER_TRANSPORT, settings.CELERY_BROKER_TRANSPORT_OPTIONS = "redis", {}
    else:
        folders = dict.fromkeys(["data_folder_in", "data_folder_out", "control_folder"], str(tmp_path))
        settings.CELERY_BROKER_TRANSPORT_OPTIONS = settings.CELERY_BROKER_TRANSPORT_OPTIONS | folders
    _forget_broker()
    yield
    _forget_broker()


def _forget_broker():
    pools.reset()
    app._after_fork()
    app.control._after_fork()


class Worker:
    def __init__(self, process):
        self.process = process

    def kill(self):
        """Like a power cut: the worker and its pool get no chance to tidy up."""
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def pool_pids(self):
        threads = Path(f"/proc/{self.process.pid}/task").glob("*/children")
        return [int(pid) for children in threads for pid in children.read_text().split()]


@pytest.fixture
def start_worker(broker, database_url):
    """`start_worker(processes=2, SOME_SETTING=value)` is a Celery worker on the test's database and broker."""
    with ExitStack() as workers:

        def start(processes=2, **changes):
            shared = {name: getattr(current, name) for name in dir(current) if name.startswith(SHARED_SETTINGS)}
            env = {
                "DJANGO_SETTINGS_MODULE": "tests.services.worker_settings",
                "DATABASE_URL": database_url,
                "REDIS_URL": current.REDIS_URL,
                "TEST_SETTINGS": json.dumps(shared | changes, default=str),
            }
            process = workers.enter_context(running(worker_command(processes), env=env))
            workers.callback(lambda: process.poll() is None and Worker(process).kill())
            await_worker(process)
            return Worker(process)

        yield start


@pytest.fixture
def database_url(transactional_db):
    """The test database, for another process."""
    name = connection.settings_dict["NAME"]
    if connection.vendor == "sqlite":
        return f"sqlite:///{name}"
    return urlsplit(os.environ["DATABASE_URL"])._replace(path=f"/{name}").geturl()
