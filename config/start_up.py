"""What the web server, the worker and the scheduler each do before they start work."""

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
