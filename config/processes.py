"""The web server, the worker and the scheduler, as child processes."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress

from config.celery import app

STOP_SECONDS = 20
START_SECONDS = 90

_CELERY = [sys.executable, "-m", "celery", "--quiet", "--app", "config"]


def worker_command(processes: int) -> list[str]:
    alone = ["--without-mingle", "--without-gossip", "--without-heartbeat"]
    return [*_CELERY, "worker", "--concurrency", str(processes), *alone]


@contextmanager
def running(
    command: list[str], *, env: Mapping[str, str] | None = None, wait_for_worker: bool = False
) -> Iterator[subprocess.Popen[bytes]]:
    """Start a command in its own process group, and leave nothing of that group behind."""
    process = subprocess.Popen(command, env=env, stdin=subprocess.DEVNULL, start_new_session=True)
    try:
        deadline = time.monotonic() + START_SECONDS
        while wait_for_worker and not app.control.ping(timeout=0.5, limit=1):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError("The worker did not start.")
        yield process
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(STOP_SECONDS)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
