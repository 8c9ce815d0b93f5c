"""The three ways to start a draft: from nothing, as a copy, or by raising many at once."""

from datetime import date
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from core import clock
from core.figures import count
from core.forms import DateField, NumberField
from core.menu import Link, link
from core.pages import bound, done, form_page
from core.periods import month_of
from rates.drafts import copy_version, first_version, raise_schedules
from rates.history import history
from rates.models.schedules import Commodity, Schedule
from rates.models.versions import ScheduleVersion
from rates.review import review_url


def _next_month() -> date:
    return month_of(clock.today()).end


class StartForm(forms.Form):
    start_date = DateField(label="First day", initial=_next_month)
    citation = forms.CharField(label="Policy section", max_length=200, help_text="Printed beside each line of a bill.")


class FirstForm(StartForm):
    like = forms.ModelChoiceField(
        ScheduleVersion.objects.none(), label="Start from", required=False, empty_label="An empty table"
    )

    def __init__(self, schedule: Schedule, **options: Any) -> None:
        super().__init__(**options)
        alike = ScheduleVersion.objects.filter(schedule__commodity=schedule.commodity, schedule__unit=schedule.unit)
        field = self.fields["like"]
        assert isinstance(field, forms.ModelChoiceField)
        field.queryset = alike.filter(published_at__isnull=False).select_related("schedule")


class RaiseForm(forms.Form):
    percent = NumberField(
        label="Raise by (%)", min_value=-99, max_value=500, decimal_places=3, help_text="A minus sign lowers them."
    )
    start_date = DateField(label="First day", initial=_next_month)
    citation = forms.CharField(
        label="Policy section", max_length=200, required=False, help_text="Empty: each keeps the one that it has."
    )
    schedules = forms.TypedMultipleChoiceField(
        coerce=int, widget=forms.CheckboxSelectMultiple, error_messages={"required": "Tick at least one schedule."}
    )

    def __init__(self, today: date, **options: Any) -> None:
        super().__init__(**options)
        groups: dict[str, list[tuple[int, str]]] = {}
        for schedule in Schedule.objects.prefetch_related("versions"):
            if any(each.state in ("In force", "To come") for each in history(schedule, today)):
                groups.setdefault(Commodity(schedule.commodity).label, []).append((schedule.pk, str(schedule)))
        field = self.fields["schedules"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = list(groups.items())


def first_page(request: HttpRequest, schedule_id: int) -> HttpResponse:
    schedule = get_object_or_404(Schedule, pk=schedule_id)

    def start(form: FirstForm) -> HttpResponse:
        typed = form.cleaned_data
        draft = first_version(schedule, typed["start_date"], typed["citation"], like=typed["like"])
        return done(request, "Here is the draft. Enter its charges.", draft.get_absolute_url())

    return form_page(
        request,
        FirstForm(schedule, **bound(request)),
        start,
        title=f"Enter the rates of {schedule}",
        submit="Start the draft",
        back=Link(str(schedule), schedule.get_absolute_url()),
    )


def copy_page(request: HttpRequest, version_id: int) -> HttpResponse:
    version = get_object_or_404(ScheduleVersion, pk=version_id)

    def copy(form: StartForm) -> HttpResponse:
        draft = copy_version(version, form.cleaned_data["start_date"], citation=form.cleaned_data["citation"])
        return done(request, "Here is the draft. Change its figures, then review it.", draft.get_absolute_url())

    return form_page(
        request,
        StartForm(initial={"citation": version.citation}, **bound(request)),
        copy,
        title="Copy as a new version",
        submit="Make the draft",
        back=Link(str(version), version.get_absolute_url()),
        intro="The copy is a draft. It prices no bill until it is published.",
    )


def raise_page(request: HttpRequest) -> HttpResponse:
    def draft(form: RaiseForm) -> HttpResponse:
        typed = form.cleaned_data
        schedules = Schedule.objects.filter(pk__in=typed["schedules"])
        drafts = raise_schedules(schedules, typed["percent"], typed["start_date"], typed["citation"])
        return done(request, f"Made {count(len(drafts), 'draft')}. Nothing is published yet.", review_url(drafts))

    return form_page(
        request,
        RaiseForm(clock.today(), **bound(request)),
        draft,
        title="Raise schedules by a percent",
        submit="Make the drafts",
        back=link("Rate schedules", "admin:rates_schedule_changelist"),
        intro="Every price is raised and rounded. Blocks, allowances, taxes and look-up tables stay as they are.",
        template="rates/raise.html",
    )
