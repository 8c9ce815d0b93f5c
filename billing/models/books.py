"""The accountant's codes for each fund, and what the books held when a month was closed."""

from django.db import models

from billing.models.ledger import ClosedMonth, LedgerAccount
from core.fields import AmountField
from core.models.audit import Audited


class FundCode(Audited):
    """One fund's own code for a general-ledger account, in place of the common one."""

    books = models.ForeignKey(LedgerAccount, models.PROTECT, related_name="fund_codes", verbose_name="ledger account")
    fund = models.CharField(max_length=40)
    code = models.CharField(max_length=30)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("books", "fund"), name="one_code_a_fund"),)

    def __str__(self) -> str:
        return f"{self.fund}: {self.code}"


class ClosingTotal(models.Model):
    """All that had been posted to a general-ledger account through the end of a closed month."""

    closed = models.ForeignKey(ClosedMonth, models.PROTECT, related_name="totals")
    books = models.ForeignKey(LedgerAccount, models.PROTECT, related_name="+")
    debits = AmountField()
    credits = AmountField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=("closed", "books"), name="one_total_a_close"),)

    def __str__(self) -> str:
        return f"{self.books} through {self.closed}"
