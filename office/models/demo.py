from django.db import models

from accounts.models.customers import Account


class Example(models.Model):
    """A situation in the demo, and the account that shows it."""

    topic = models.CharField(max_length=60)
    summary = models.TextField()
    account = models.ForeignKey(Account, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.summary
