"""Runs the web server, the worker and the scheduler together, and stops them together."""

import fcntl
import signal
import socket
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from http.client import HTTPConnection

from django.conf import settings

from config.processes import START_SECONDS, running, scheduler_command, web_command, worker_command
from core.refusals import Refusal

LOOPBACK = "127.0.0.1"


class CannotServe(Refusal):
    pass


@contextmanager
def sole_use_of_data_folder() -> Iterator[None]:
    with (settings.DATA_DIR / "serve.lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise CannotServe(f"Meterbook is already running on {settings.DATA_DIR}. Stop it first.") from None
        yield


def listen(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except (OSError, OverflowError) as error:
        raise CannotServe(f"Port {port} cannot be used: {error}. Choose another with --port or PORT.") from None


def serve(listener: socket.socket, on_ready: Callable[[str], None]) -> None:
    """Returns on Ctrl-C or SIGTERM. If one of the three ends by itself, the rest are stopped."""
    signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda received, _: signals.append(received))
    port, descriptor = listener.getsockname()[1], listener.fileno()
    with ExitStack() as stack:
        parts = {
            "web server": stack.enter_context(running(web_command(descriptor), pass_fds=[descriptor])),
            "worker": stack.enter_context(running(worker_command(2))),
            "scheduler": stack.enter_context(running(scheduler_command())),
        }
        for process in parts.values():
            stack.callback(process.terminate)  # All are told to stop before any is waited for.
        listener.close()
        if _answers(port):
            on_ready(f"http://{LOOPBACK}:{port}/")
        while not signals:
            for name, process in parts.items():
                if process.poll() is not None:
                    raise CannotServe(f"The {name} ended unexpectedly, so Meterbook has stopped.")
            time.sleep(0.2)


def _answers(port: int) -> bool:
    """The request waits in the socket's backlog until the web server is ready for it."""
    connection = HTTPConnection(LOOPBACK, port, timeout=START_SECONDS)
    try:
        connection.request("GET", f"{settings.STATIC_URL}meterbook/icon.svg")
        connection.getresponse().read()
    except OSError:
        return False
    finally:
        connection.close()
    return True
