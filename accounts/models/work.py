from django.db import models
from django.urls import reverse

from accounts.models.customers import Account
from core.duties import Duty
from core.models.audit import Audited, Stamped


class WorkItem(Stamped, Audited):
    """Something that a person has to look at."""

    # Names the occasion, so that a repeated job raises it once.
    key = models.CharField(max_length=160, unique=True)
    account = models.ForeignKey(Account, models.PROTECT, null=True, blank=True, related_name="work_items")
    date = models.DateField()
    title = models.CharField(max_length=200)
    detail = models.TextField(blank=True)
    duty = models.CharField("for staff who may", max_length=30, choices=Duty, default=Duty.SERVE)
    # The page on which it is dealt with, if that is not the account's.
    url = models.CharField(max_length=200, blank=True)
    done_at = models.DateTimeField(null=True, blank=True, db_index=True)
    done_by = models.CharField(max_length=200, blank=True)
    outcome = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ("date", "id")

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("accounts:work-item", args=[self.pk])
