"""What the web server, the worker and the scheduler each do before they start work."""

import gc
import sys
from io import StringIO

from django.core.management import CommandError, call_command
from django.db import connections


def pass_system_checks() -> None:
    """Ends a process that must not start, such as production on the demo's database."""
    try:
        call_command("check", stdout=StringIO())
    except CommandError as faults:
        sys.exit(str(faults))
    connections.close_all()  # Or the processes that are forked from this one would share a connection.


def spare_the_collector() -> None:
    """What is loaded by now stays for good, and walking through it would pause a page for a fifth of a second."""
    gc.freeze()
    # A billing chunk holds many thousands of short-lived rows, and few of them in cycles.
    gc.set_threshold(20_000)
