"""Serving a notice, and what staff do with one afterwards."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.desk import back_to
from accounts.forms import ReasonForm
from accounts.models.services import Premises, Service
from collections_app.cases import Case, still_owed
from collections_app.desk import case_for, case_or_404, money_facts
from collections_app.models.notices import Cause, Notice
from collections_app.notices.ending import cancel_notice, mark_undelivered
from collections_app.notices.expiry import last_day_to_act
from collections_app.notices.follow_ups import hang_on_door
from collections_app.notices.nonpayment import send_notice_now
from collections_app.notices.other_causes import issue_notice
from collections_app.notices.serving import threatened
from collections_app.shutoff.evidence import with_documents
from collections_app.terms import Terms
from core import clock
from core.duties import Duty, requires
from core.figures import count, long_date
from core.forms import OnceField, TextField
from core.menu import Link, link
from core.money import dollars
from core.pages import bound, done, form_page, record_page


class NoticeForm(forms.Form):
    once = OnceField()
    on_door = forms.BooleanField(required=False, label="It will be hung on the door today, rather than sent")


class OtherCauseForm(NoticeForm):
    field_order = ("service", "cause", "reason", "remedy")
    service = forms.ModelChoiceField(Service.objects.none(), empty_label=None)
    cause = forms.ChoiceField(choices=[each for each in Cause.choices if each[0] != Cause.NONPAYMENT])
    reason = TextField(
        label="What is wrong", help_text="The notice quotes this and the next, so write whole sentences."
    )
    remedy = TextField(label="What will put it right")

    def __init__(self, case: Case, **arguments: Any) -> None:
        super().__init__(**arguments)
        service: Any = self.fields["service"]
        service.queryset = Service.objects.filter(pk__in=[each.pk for each in case.services_on])


class DoorForm(forms.Form):
    once = OnceField()

    def __init__(self, notice: Notice, case: Case, **arguments: Any) -> None:
        super().__init__(**arguments)
        rented = Premises.objects.filter(services__in=threatened(notice, case), has_tenant=True).distinct()
        if rented:
            self.fields["tenant_at"] = forms.ModelChoiceField(
                rented, required=False, label="For the tenant at", empty_label="No: it is for the customer"
            )


@requires(Duty.VIEW)
def show_notice(request: HttpRequest, pk: int) -> HttpResponse:
    notice = _first_notice(pk)
    case = case_for(request, notice.account)
    actions = [
        link("Order the disconnection", "collections:order-shutoff", notice.account_id, primary=True),
        link("Door hanger", "collections:door-hanger", pk),
        link("Cancel the notice", "collections:cancel-notice", pk),
    ]
    evidence = [Link(f"Evidence: {str(each).lower()}", each.get_absolute_url()) for each in notice.shutoffs.all()]
    return record_page(
        request,
        title=str(notice),
        back=back_to(notice.account),
        facts=_facts(notice, case),
        actions=[*([] if notice.ending else actions), *evidence],
        template="collections/notice.html",
        context={"served": with_documents(notice), "first": notice},
    )


@requires(Duty.COLLECT)
def serve_for_nonpayment(request: HttpRequest, pk: int) -> HttpResponse:
    case = case_or_404(request, pk)

    def act(form: NoticeForm) -> HttpResponse:
        given = form.cleaned_data
        return _served(request, send_notice_now(case.account, case.today, key=_key(form), on_door=given["on_door"]))

    return form_page(
        request,
        NoticeForm(**bound(request)),
        act,
        title="Serve a notice for nonpayment",
        intro="Notices go out by themselves. Serve one here when the last came back, or a broken plan needs one.",
        submit="Serve the notice",
        back=back_to(case.account),
        facts=money_facts(case),
    )


@requires(Duty.COLLECT)
def serve_for_cause(request: HttpRequest, pk: int) -> HttpResponse:
    case = case_or_404(request, pk)

    def act(form: OtherCauseForm) -> HttpResponse:
        given = form.cleaned_data
        words = {name: given[name] for name in ("reason", "remedy", "on_door")}
        return _served(
            request, issue_notice(given["service"], Cause(given["cause"]), case.today, key=_key(form), **words)
        )

    return form_page(
        request,
        OtherCauseForm(case, **bound(request)),
        act,
        title="Serve a notice for another cause",
        intro="Only a danger to life or property is disconnected without notice. Order that from the service's menu.",
        submit="Serve the notice",
        back=back_to(case.account),
    )


@requires(Duty.COLLECT)
def door_hanger(request: HttpRequest, pk: int) -> HttpResponse:
    first = _first_notice(pk)

    def act(form: DoorForm) -> HttpResponse:
        tenant_at = form.cleaned_data.get("tenant_at")
        return _served(request, hang_on_door(first, clock.today(), key=_key(form), tenant_at=tenant_at))

    return form_page(
        request,
        DoorForm(first, case_for(request, first.account), **bound(request)),
        act,
        title="Make a door hanger",
        intro="It counts as served today, so make it only on the day that it is hung. Its deadline is then honored.",
        submit="Make the door hanger",
        back=_link(first),
    )


@requires(Duty.COLLECT)
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    notice = _first_notice(pk)

    def act(form: ReasonForm) -> HttpResponse:
        cancel_notice(notice, form.cleaned_data["reason"], clock.today())
        return done(request, "The notice is cancelled.", notice.get_absolute_url())

    intro = "While the account stays past due, another notice will follow." if notice.for_nonpayment else ""
    form = ReasonForm(**bound(request))
    return form_page(request, form, act, title="Cancel the notice", intro=intro, submit="Cancel it", back=_link(notice))


@requires(Duty.COLLECT)
def undelivered(request: HttpRequest, pk: int) -> HttpResponse:
    notice = get_object_or_404(Notice, pk=pk)

    def act(form: forms.Form) -> HttpResponse:
        mark_undelivered(notice, clock.today())
        return done(request, "It is marked undelivered. Serve another.", notice.get_absolute_url())

    return form_page(
        request,
        forms.Form(**bound(request)),
        act,
        title="Mark a notice undelivered",
        intro="It will no longer count as served, and any order that rests on it is withdrawn. This cannot be undone.",
        submit="Mark it undelivered",
        back=_link(notice),
    )


def _facts(notice: Notice, case: Case) -> Iterator[tuple[str, object]]:
    yield "Cause", f"{notice.get_cause_display()}. {notice.reason} {notice.remedy}"
    if notice.service:
        yield "Service", str(notice.service)
    if notice.ended_date:
        yield "Ended", f"{notice.get_ending_display()}, {long_date(notice.ended_date)}. {notice.ending_note}"
        return
    if notice.for_nonpayment:
        yield "Still to pay on it", dollars(still_owed(notice, case.standing))
    if notice.agreed_days:
        yield "Notice given", f"{count(notice.agreed_days, 'business day')}, under the customer's special terms"
    terms = Terms()
    if hearing := terms.hearing_deadline(notice.date):
        yield "Last day to ask for a hearing", long_date(hearing)
    if (last_day := last_day_to_act(notice, case, terms)) != last_day.max:
        yield "Last day to act on it", long_date(last_day)


def _first_notice(pk: int) -> Notice:
    return get_object_or_404(Notice.objects.select_related("account__customer"), pk=pk, first=None)


def _key(form: forms.Form) -> str:
    return f"notice:{form.cleaned_data['once']}"


def _link(notice: Notice) -> Link:
    return Link(str(notice), notice.get_absolute_url())


def _served(request: HttpRequest, notice: Notice) -> HttpResponse:
    how = "Print it below, and hang it today." if notice.on_door else "See that it goes out today."
    message = f"The notice allows disconnection from {long_date(notice.disconnect_date)}. {how}"
    return done(request, message, notice.get_absolute_url())


urlpatterns = [
    path("accounts/<int:pk>/notice/", serve_for_nonpayment, name="serve-notice"),
    path("accounts/<int:pk>/notice/other/", serve_for_cause, name="serve-other-notice"),
    path("notices/<int:pk>/", show_notice, name="notice"),
    path("notices/<int:pk>/door/", door_hanger, name="door-hanger"),
    path("notices/<int:pk>/cancel/", cancel, name="cancel-notice"),
    path("notices/<int:pk>/undelivered/", undelivered, name="notice-undelivered"),
]
