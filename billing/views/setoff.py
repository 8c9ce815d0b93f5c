from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.desk import back_to
from accounts.models.customers import Account
from billing.balances import balance_column
from billing.cashiering.setoff import movable, other_accounts, set_off
from core import clock
from core.duties import Duty, requires
from core.forms import DollarsField, OnceField, TextField
from core.money import ZERO, dollars
from core.pages import bound, done, form_page


class SetOffForm(forms.Form):
    once = OnceField()
    amount = DollarsField()
    consented = forms.BooleanField(label="The customer asked for this", required=False)
    reason = TextField()

    def __init__(self, source: Account, **options: Any) -> None:
        super().__init__(**options)
        self.fields["target"] = forms.ModelChoiceField(other_accounts(source), label="Move it to", empty_label=None)
        self.order_fields(["target"])


@requires(Duty.ADJUST)
def new(request: HttpRequest, pk: int) -> HttpResponse:
    account, today = get_object_or_404(Account, pk=pk), clock.today()
    most = movable(account, today)

    def act(form: SetOffForm) -> HttpResponse:
        typed = dict(form.cleaned_data)
        set_off(account, on=today, key=f"set-off:{typed.pop('once')}", **typed)
        return done(request, f"Moved {dollars(typed['amount'])} to {typed['target']}.", account.get_absolute_url())

    others = other_accounts(account).annotate(balance=balance_column())
    return form_page(
        request,
        SetOffForm(account, initial={"amount": abs(most)}, **bound(request)),
        act,
        title="Set off against another account",
        submit="Move it",
        back=back_to(account),
        intro="A credit, or a closed account’s debt, can move to another account of the same customer.",
        facts=[
            ("Debt that can move" if most > ZERO else "Credit that can move", dollars(abs(most))),
            *((f"Balance of {other}", dollars(other.balance)) for other in others),
        ],
    )


urlpatterns = [path("accounts/<int:pk>/set-off/", new, name="set-off")]
