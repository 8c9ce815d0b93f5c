from typing import Any

from django.core.management.base import CommandError

from core.commands import MeterbookCommand
from office.verification import verify


class Command(MeterbookCommand):
    help = "Checks that the ledger, bills, balances and funds agree."

    def handle(self, *args: Any, **options: Any) -> None:
        findings = verify()
        for finding in findings:
            self.stdout.write(f"{'FAILS' if finding.faults else 'holds'}  {finding.claim}")
            for fault in [*finding.faults, *(["And more."] if finding.more else [])]:
                self.stdout.write(f"         {fault}")
        if failed := [finding for finding in findings if finding.faults]:
            raise CommandError(f"{len(failed)} of {len(findings)} checks failed. The first: {failed[0].faults[0]}")
        self.stdout.write("Everything agrees.")
