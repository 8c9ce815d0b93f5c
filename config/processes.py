"""The web server, the worker and the scheduler, as child processes."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

from django.conf import settings

from config.celery import app

STOP_SECONDS = 20
START_SECONDS = 90

_CELERY = [sys.executable, "-m", "celery", "--quiet", "--app", "config"]
_PR_SET_PDEATHSIG = 1

Process = subprocess.Popen[bytes]


def web_command(listener: int) -> list[str]:
    """`listener` is the descriptor of a bound socket."""
    sizes = ["--workers", "2", "--threads", "4", "--graceful-timeout", "5"]
    quiet = ["--log-level", "warning", "--no-control-socket"]
    return [sys.executable, "-m", "gunicorn", "config.wsgi", "--preload", "--bind", f"fd://{listener}", *sizes, *quiet]


def worker_command(processes: int) -> list[str]:
    alone = ["--without-mingle", "--without-gossip", "--without-heartbeat"]
    # At a low priority, so that a billing run does not keep callers waiting.
    return ["nice", *_CELERY, "worker", "--concurrency", str(processes), *alone]


def scheduler_command() -> list[str]:
    return [*_CELERY, "beat"]


@contextmanager
def running(command: list[str], *, env: Mapping[str, str] = {}, pass_fds: Sequence[int] = ()) -> Iterator[Process]:
    """Start a command in its own process group, and leave nothing of that group behind."""
    process = subprocess.Popen(
        command,
        cwd=settings.BASE_DIR,
        env={**os.environ, "METERBOOK_DATA": str(settings.DATA_DIR), **env},
        stdin=subprocess.DEVNULL,
        pass_fds=pass_fds,
        # Not a session of its own: Linux shares the processor evenly among sessions, whatever `nice` says.
        process_group=0,
        preexec_fn=_end_with_parent,
    )
    try:
        yield process
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(STOP_SECONDS)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def await_worker(worker: Process) -> None:
    deadline = time.monotonic() + START_SECONDS
    while not app.control.ping(timeout=0.5, limit=1):
        if worker.poll() is not None or time.monotonic() > deadline:
            raise RuntimeError("The worker did not start.")


def _end_with_parent() -> None:
    """Even `kill -9` of the parent then leaves no server holding the port."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
