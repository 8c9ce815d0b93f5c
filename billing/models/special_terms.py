import datetime

from django.db import models

from accounts.models.customers import Account
from core.figures import count, long_date
from core.models.audit import Audited, Stamped


class SpecialTermsQuerySet(models.QuerySet["SpecialTerms"]):
    def standing(self) -> "SpecialTermsQuerySet":
        return self.filter(ended_date=None)


class SpecialTerms(Stamped, Audited):
    """A customer's signed agreement to less time than the policy gives. It binds only later bills and notices."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="special_terms")
    signed_date = models.DateField("signed by the customer")
    circumstances = models.TextField("special circumstances")
    due_days = models.PositiveSmallIntegerField("days to pay a bill", null=True, blank=True)
    notice_days = models.PositiveSmallIntegerField("business days of notice", null=True, blank=True)
    ended_date = models.DateField("ended", null=True, blank=True)

    objects = SpecialTermsQuerySet.as_manager()

    class Meta:
        verbose_name_plural = "special terms"
        constraints = (
            models.UniqueConstraint(fields=("account",), condition=models.Q(ended_date=None), name="one_special_terms"),
        )

    def __str__(self) -> str:
        return f"Special terms of {long_date(self.signed_date)}"

    @property
    def summary(self) -> str:
        to_pay = self.due_days and f"{count(self.due_days, 'day')} to pay a bill"
        notice = self.notice_days and f"{count(self.notice_days, 'business day')} of notice before a disconnection"
        return " and ".join(each for each in (to_pay, notice) if each)

    def due_date(self, billed: datetime.date, usual: datetime.date) -> datetime.date:
        return min(billed + datetime.timedelta(self.due_days), usual) if self.due_days else usual
