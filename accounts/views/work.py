"""The work queue."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path, reverse

from accounts.desk import back_to
from accounts.models.work import WorkItem
from accounts.work import finish_item, open_work_for
from core.duties import Duty, may, requires
from core.figures import long_date
from core.lists import DayColumn, SearchFilter, list_page
from core.menu import Link, link
from core.pages import bound, done, form_page, record_page
from core.staff import signed_in


class OutcomeForm(forms.Form):
    outcome = forms.CharField(label="What was done", max_length=200)


class WorkItems(tables.Table):
    date = DayColumn("Raised")
    title = tables.Column("What", linkify=True)
    account = tables.Column(linkify=True, order_by="account__number")
    detail = tables.Column(orderable=False)
    outcome = tables.Column(empty_values=(), orderable=False)

    def render_outcome(self, record: WorkItem) -> str:
        return f"{record.outcome} ({record.done_by})" if record.done_at else "Open"


class WorkFilters(django_filters.FilterSet):
    q = SearchFilter("title", "detail", "account__number", "account__customer__name")
    account = django_filters.NumberFilter("account_id", widget=forms.HiddenInput)
    show = django_filters.ChoiceFilter(
        label="Show",
        choices=[("open", "Open, for anyone"), ("done", "Finished")],
        empty_label="Open, for me",
        method=lambda rows, name, show: rows.filter(done_at__isnull=show == "open"),
    )


def _shown(request: HttpRequest) -> QuerySet[Any]:
    show = request.GET.get("show")
    items = WorkItem.objects.all() if show else open_work_for(signed_in(request))
    return items.order_by("-done_at") if show == "done" else items


@requires(Duty.VIEW)
def list_work(request: HttpRequest) -> HttpResponseBase:
    rows = _shown(request).select_related("account__customer")
    return list_page(request, WorkItems, rows, title="Work queue", filters=WorkFilters, empty="Nothing is waiting.")


def _facts(item: WorkItem) -> list[tuple[str, object]]:
    facts: dict[str, object] = {
        "Account": item.account and back_to(item.account),
        "Detail": item.detail,
        "Raised": f"{long_date(item.date)}, by {item.created_by}",
        "For staff who may": item.get_duty_display(),
        "Outcome": item.done_at and f"{item.outcome} ({item.done_by})",
    }
    return [(name, value) for name, value in facts.items() if value]


@requires(Duty.VIEW)
def show_item(request: HttpRequest, pk: int) -> HttpResponse:
    item = get_object_or_404(WorkItem, pk=pk)
    actions = [Link("Deal with it", item.url, primary=True)] if item.url else []
    if not item.done_at and may(request.user, Duty(item.duty)):
        actions.append(link("Mark it finished", "accounts:work-finish", pk, primary=not actions))
    back = link("Work queue", "accounts:work")
    return record_page(request, title=item.title, back=back, facts=_facts(item), actions=actions)


@requires(Duty.NOTE)
def finish(request: HttpRequest, pk: int) -> HttpResponse:
    item = get_object_or_404(WorkItem, pk=pk)

    def act(form: OutcomeForm) -> HttpResponse:
        finish_item(item, form.cleaned_data["outcome"], signed_in(request))
        return done(request, f"Finished: {item}.", reverse("accounts:work"))

    form, back = OutcomeForm(**bound(request)), link("Work queue", "accounts:work")
    return form_page(request, form, act, title=item.title, submit="Finish", back=back, facts=_facts(item))


urlpatterns = [
    path("work/", list_work, name="work"),
    path("work/<int:pk>/", show_item, name="work-item"),
    path("work/<int:pk>/finish/", finish, name="work-finish"),
]
