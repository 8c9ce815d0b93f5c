import os
import sys
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import connection

from core.actor import acting_as
from core.models.audit import AuditEntry
from core.refusals import Refusal


class MeterbookCommand(BaseCommand):
    """Signs its changes with its own name, and reports a refusal without a traceback."""

    requires_system_checks = ()
    needs_database = True

    def execute(self, *args: Any, **options: Any) -> Any:
        name = self.__module__.rpartition(".")[2]
        if self.needs_database and AuditEntry._meta.db_table not in connection.introspection.table_names():
            raise CommandError("There is no database yet. Run `setup` or `demo` first.")
        try:
            with acting_as(f"{name} command"):
                return super().execute(*args, **options)
        except Refusal as refusal:
            raise CommandError(str(refusal)) from None
        except BrokenPipeError:
            # The reader, such as `head`, has had enough. Python would try to flush again as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(1)
