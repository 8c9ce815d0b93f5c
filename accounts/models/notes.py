from django.db import models
from django.utils.text import Truncator

from accounts.models.customers import Account
from core.models.audit import Audited, Stamped


class Note(Stamped, Audited):
    """A note, or the record of a contact with the customer. Its words are never changed."""

    class Kind(models.TextChoices):
        NOTE = "note"
        CALL_IN = "call-in", "Call from the customer"
        CALL_OUT = "call-out", "Call to the customer"
        VISIT = "visit", "Visit"
        EMAIL = "email"
        LETTER = "letter"

    # Names the form that it came from, so that a double click writes it once.
    key = models.UUIDField(unique=True, null=True, editable=False)
    account = models.ForeignKey(Account, models.PROTECT, related_name="notes")
    date = models.DateField()
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.NOTE)
    text = models.TextField()
    pinned = models.BooleanField("shown at the top of the account", default=False)

    def __str__(self) -> str:
        return Truncator(self.text).chars(60)
