"""A payment's receipt. It reads the same whenever it is printed, unless the payment has been undone."""

from billing.balances import held_in
from billing.chart import CUSTOMER_BALANCE
from billing.models.payments import Payment
from core.money import Money
from core.pdf import render_pdf
from rates.policy import Policy
from rates.utility import letterhead


def balance_after(payment: Payment) -> Money:
    return held_in(payment.account.entries.filter(pk__lte=payment.entry_id), *CUSTOMER_BALANCE)


def receipt_pdf(payment: Payment) -> bytes:
    context = {
        "utility": letterhead(Policy(), payment.date),
        "title": f"Receipt {payment.pk}",
        "payment": payment,
        "balance": balance_after(payment),
    }
    return render_pdf("documents/receipt.html", context)
