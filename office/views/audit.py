"""The audit trail: one account's part of it, and the whole."""

import django_filters
import django_tables2 as tables
from django.db.models import OuterRef, Subquery
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path, reverse
from django.utils.html import format_html
from django.utils.text import capfirst

from accounts.desk import back_to
from accounts.models.customers import Account
from core.duties import Duty, requires
from core.lists import MomentColumn, SearchFilter, day_filter, list_page
from core.models.audit import AuditEntry


class Changes(tables.Table):
    at = MomentColumn("When", order_by="id")
    actor = tables.Column("Who")
    action = tables.Column("What", orderable=False)
    changes = tables.Column("Values", orderable=False, attrs={"td": {"class": "lines small"}})

    def render_changes(self, value: dict[str, list[str]]) -> str:
        """A new record's values are folded away, so that the changes stand out."""
        text = self.value_changes(value)
        if text and not any(before for before, _ in value.values()) and len(value) > 2:
            return format_html("<details><summary>Show</summary>{}</details>", text)
        return text

    def value_changes(self, value: dict[str, list[str]]) -> str:
        return "\n".join(
            f"{capfirst(what)}: {f'{before} → ' if before else ''}{after or '(empty)'}"
            for what, (before, after) in value.items()
        )


class Trail(Changes):
    account = tables.Column(
        default="",
        orderable=False,
        linkify=lambda record: record.account and reverse("office:account", args=[record.account_id]),
    )

    class Meta:
        sequence = ("at", "actor", "account", "...")


class ChangeFilters(django_filters.FilterSet):
    q = SearchFilter("action", "changes")
    actor = django_filters.CharFilter(label="Who", lookup_expr="icontains")
    start = day_filter("at__date", "gte", "From")
    through = day_filter("at__date", "lte", "Through")


class TrailFilters(ChangeFilters):
    account = django_filters.CharFilter(
        label="Account",
        method=lambda rows, name, number: rows.filter(
            account_id__in=Account.objects.filter(number=number).values("pk")
        ),
    )


@requires(Duty.VIEW)
def account_changes(request: HttpRequest, pk: int) -> HttpResponseBase:
    account = get_object_or_404(Account, pk=pk)
    rows = AuditEntry.objects.filter(account_id=pk)
    return list_page(
        request, Changes, rows, title="Changes to the record", filters=ChangeFilters, back=back_to(account)
    )


@requires(Duty.AUDIT)
def audit_trail(request: HttpRequest) -> HttpResponseBase:
    number = Account.objects.filter(pk=OuterRef("account_id")).values("number")
    rows = AuditEntry.objects.annotate(account=Subquery(number))
    intro = "Who did what, and when. Nothing here can be changed or removed."
    return list_page(request, Trail, rows, title="Audit trail", filters=TrailFilters, intro=intro)


urlpatterns = [
    path("accounts/<int:pk>/changes/", account_changes, name="account-changes"),
    path("audit/", audit_trail, name="audit"),
]
