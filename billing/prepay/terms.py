"""PrePay's figures, and who is on it."""

from collections.abc import Iterable

from billing.models.prepay import PrePay
from rates.policy import Setting, flag, money

PREPAY = Setting("prepay", "PrePay is offered", flag)
LEAST_CREDIT = Setting("prepay_least_credit", "Credit needed to join PrePay, or to be reconnected on it", money)
LEAST_CARD_PAYMENT = Setting("prepay_least_card_payment", "Smallest PrePay payment by card", money)
LOW_CREDIT = Setting("prepay_low_credit", "Credit below which a PrePay customer is emailed", money)


def on_prepay(account_ids: Iterable[int]) -> set[int]:
    return set(PrePay.objects.current().filter(account__in=list(account_ids)).values_list("account_id", flat=True))


def is_on_prepay(account_id: int) -> bool:
    return bool(on_prepay([account_id]))
