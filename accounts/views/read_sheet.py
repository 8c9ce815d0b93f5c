"""Keying many reads: a sheet of the meters that have none yet this month."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import django_filters
from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import path

from accounts import reads
from accounts.forms import RegisterFields
from accounts.models.meters import Installation, Read
from core import clock
from core.duties import Duty, requires
from core.figures import count
from core.forms import DateField
from core.lists import SearchFilter
from core.menu import link
from core.pages import bound, done, form_page
from core.periods import DAY, Period, month_of
from rates.tariffs import RateBook

ROWS = 40


class SheetFilters(django_filters.FilterSet):
    q = SearchFilter(
        "meter__number", "service__premises__street", "service__premises__city", label="Meter, street or city"
    )


class Row(RegisterFields):
    """One meter's line. Left blank, it is passed over."""

    def __init__(self, installation: Installation, book: RateBook, today: date, **options: Any) -> None:
        super().__init__(prefix=str(installation.pk), empty_permitted=True, use_required_attribute=False, **options)
        self.installation = installation
        has = {
            "kw": book.tariff(installation.service.schedule_id).needs_demand(Period(today - DAY, today)),
            "kvarh": installation.initial_kvarh is not None,
            "received": installation.initial_received is not None,
        }
        self.ask_only_for(*(register for register, there in has.items() if there))
        for field in self.fields.values():
            field.widget.attrs["aria-label"] = f"{field.label}, meter {installation.meter}"
            field.widget.attrs["placeholder"] = "" if field.required else field.label
            field.help_text = ""


class Sheet(forms.Form):
    date = DateField(label="Date read")

    def __init__(self, rows: Sequence[Row], **options: Any) -> None:
        super().__init__(**options)
        self.rows = rows

    def clean(self) -> dict[str, Any]:
        if wrong := sum(not row.is_valid() for row in self.rows):
            raise forms.ValidationError(f"Nothing was saved. Mend the {count(wrong, 'line')} marked below.")
        if not any(row.has_changed() for row in self.rows):
            raise forms.ValidationError("Type at least one read.")
        return self.cleaned_data


def _for_sheet(installations: QuerySet[Installation]) -> QuerySet[Installation]:
    shown = reads.with_last_read(installations).select_related("meter", "service__premises", "service__account")
    return shown.order_by("meter__number")


@requires(Duty.BILL)
def key_reads(request: HttpRequest) -> HttpResponse:
    today, book = clock.today(), RateBook()
    filters = SheetFilters(request.GET, reads.meters_to_read(month_of(today)).filter(is_read=False))
    page = Paginator(_for_sheet(filters.qs), ROWS).get_page(request.GET.get("page"))
    # What is saved is the sheet that was shown, whatever has been read since.
    shown = [pk for pk in request.POST.getlist("shown")[:ROWS] if pk.isdecimal()]
    installations = _for_sheet(Installation.objects.filter(pk__in=shown)) if shown else page
    rows = [Row(installation, book, today, **bound(request)) for installation in installations]

    def act(sheet: Sheet) -> HttpResponse:
        saved = _save(sheet, today)
        for doubt in filter(None, map(reads.doubt_about, saved)):
            messages.warning(request, doubt)
        request.session["date_read"] = [today.isoformat(), sheet.cleaned_data["date"].isoformat()]
        return done(request, f"Saved {count(len(saved), 'read')}.", request.get_full_path())

    keyed_on, last_date = request.session.get("date_read", ("", ""))
    return form_page(
        request,
        Sheet(rows, initial={"date": last_date if keyed_on == today.isoformat() else today}, **bound(request)),
        act,
        title="Key reads",
        submit="Save these reads",
        back=link("Reads", "accounts:reads"),
        intro=f"{count(page.paginator.count, 'meter')} with no read in {today:%B}. "
        "Enter moves to the next box, and after the last to Save. A line left blank is passed over.",
        template="office/read_sheet.html",
        context={"filters": filters, "page": page},
    )


def _save(sheet: Sheet, today: date) -> list[Read]:
    saved, typed = [], [row for row in sheet.rows if row.has_changed()]
    for row in typed:
        try:
            saved.append(reads.key_read(row.installation, Read(**sheet.cleaned_data, **row.registers), today))
        except reads.BadRead as refusal:
            row.add_error(refusal.field if refusal.field in row.fields else "value", str(refusal))
    if wrong := len(typed) - len(saved):
        raise reads.BadRead(f"Nothing was saved. Mend the {count(wrong, 'line')} marked below.")
    return saved


urlpatterns = [path("key-reads/", key_reads, name="key-reads")]
