from django.db import models


class AccountSerial(models.Model):
    """Hands out numbers for new accounts, so that two counters never draw the same one."""

    def __str__(self) -> str:
        return str(self.pk)
