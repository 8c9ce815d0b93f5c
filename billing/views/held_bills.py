"""One account in a run: its draft, why it is held, and the remedies."""

from collections.abc import Callable

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path
from django.views.decorators.http import require_POST

from accounts.desk import back_to
from accounts.models.meters import Read
from accounts.reads import correct_read, record_read
from billing import register
from billing.models.runs import HoldKind, Outcome, RunItem
from core import clock
from core.duties import Duty, requires
from core.forms import DateField, NumberField
from core.menu import link
from core.money import dollars
from core.pages import bound, done, form_page, record_page
from core.refusals import Refusal

_ESTIMABLE = (HoldKind.LOW_READ, HoldKind.NO_READ, HoldKind.NO_DEMAND, HoldKind.HIGH_BILL)
_REGISTERS = ("value", "kw", "kvarh", "received")
_FIGURE = {"min_value": 0, "max_digits": 16, "decimal_places": 4}


class ReadForm(forms.Form):
    date = DateField(label="Read on")
    value = NumberField(label="Read", **_FIGURE)
    kw = NumberField(label="Peak kW", required=False, **_FIGURE)
    kvarh = NumberField(label="kVARh read", required=False, **_FIGURE)
    received = NumberField(label="Received read", required=False, **_FIGURE)


def _find(pk: int) -> RunItem:
    return get_object_or_404(RunItem.objects.select_related("run", "account__customer", "held_read__meter"), pk=pk)


@requires(Duty.VIEW)
def item_page(request: HttpRequest, pk: int) -> HttpResponse:
    item = _find(pk)
    if item.bill:
        return redirect(item.bill)
    draft = register.preview(item)
    next_held = item.run.items.filter(outcome=Outcome.HELD).exclude(pk=pk).order_by("account__number").first()
    has_meter = bool(item.held_service and item.held_service.installations.exists())
    return record_page(
        request,
        title=f"Draft bill: {item.account}",
        back=link(f"Billing for {item.run}", "billing:run", item.run_id),
        actions=[
            link("Open the account", "office:account", item.account_id),
            *([link("Next held account", "billing:run-item", next_held.pk)] if next_held else []),
        ],
        template="billing/run_item.html",
        context={
            "item": item,
            "draft": draft,
            "is_stale": draft is not None and draft.fingerprint != item.fingerprint,
            "can_key_read": has_meter and item.hold_kind != HoldKind.LONG_PERIOD,
            "can_estimate": has_meter and item.hold_kind in _ESTIMABLE,
            "can_accept": item.hold_kind in register.ACCEPTABLE,
        },
    )


@requires(Duty.BILL)
@require_POST
def remedy(request: HttpRequest, pk: int) -> HttpResponse:
    item = _find(pk)
    remedies: dict[str, Callable[[], None]] = {
        "accept": lambda: register.accept(item, request.POST.get("fingerprint", "")[:32]),
        "rollover": lambda: register.accept_read(item, Read.Verdict.ROLLOVER),
        "earlier-wrong": lambda: register.accept_read(item, Read.Verdict.EARLIER_WRONG),
        "estimate": lambda: register.estimate_instead(item),
        "undo": lambda: register.undo_remedies(item),
    }
    try:
        remedies.get(request.POST.get("remedy", ""), lambda: register.recalculate(item))()
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(item)
    return _recalculated(request, item)


@requires(Duty.BILL)
def key_read(request: HttpRequest, pk: int) -> HttpResponse:
    item, today = _find(pk), clock.today()
    wrong = item.held_read
    installation = item.held_service.installations.last() if item.held_service else None
    if installation is None:
        raise register.NotOpenToRemedy("This account is not held over a meter.")
    meter = wrong.meter if wrong else installation.meter
    initial: dict[str, object] = {"date": installation.removed_date or item.run.through_date}
    if wrong:
        figures = {name: getattr(wrong, name) for name in _REGISTERS}
        initial = {"date": wrong.date, **{name: f"{v.normalize():f}" for name, v in figures.items() if v is not None}}

    def act(form: ReadForm) -> HttpResponse:
        read = Read(meter=meter, source="Keyed in review", **form.cleaned_data)
        if wrong:
            correct_read(wrong, read, "Corrected in billing review", today)
        else:
            record_read(read, today)
        register.recalculate(item)
        return _recalculated(request, item)

    return form_page(
        request,
        ReadForm(**bound(request), initial=initial),
        act,
        title=f"{'Correct the' if wrong else 'Enter a'} read of meter {meter}",
        intro=item.reason,
        submit="Save and recalculate",
        back=link("Draft bill", "billing:run-item", pk),
        facts=[("Account", back_to(item.account)), ("Dials", meter.dials)],
    )


def _recalculated(request: HttpRequest, before: RunItem) -> HttpResponse:
    item = RunItem.objects.filter(pk=before.pk).first()
    if item is None:
        return done(request, "This account has nothing left to bill.", before.run.get_absolute_url())
    if item.outcome == Outcome.READY and item.total is not None:
        return done(request, f"Recalculated: {dollars(item.total)}, ready to post.", item.get_absolute_url())
    messages.warning(request, f"Recalculated: {item.get_outcome_display().lower()}.")
    return redirect(item)


urlpatterns = [
    path("runs/accounts/<int:pk>/", item_page, name="run-item"),
    path("runs/accounts/<int:pk>/remedy/", remedy, name="remedy"),
    path("runs/accounts/<int:pk>/read/", key_read, name="remedy-read"),
]
