from typing import Any

from django.conf import settings

from core.commands import MeterbookCommand
from office.key_rotation import rotate_key


class Command(MeterbookCommand):
    help = "Encrypts every stored secret under a new key."

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(f"{rotate_key():,} records are now under the new key.")
        self.stdout.write(
            f"It is the first in {settings.ENCRYPTION_KEY_FILE or 'METERBOOK_ENCRYPTION_KEYS'}. Keep a copy of it. "
            "Remove the older ones there once you keep no backup that was made under them."
        )
