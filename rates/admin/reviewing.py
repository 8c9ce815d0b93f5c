"""Reviewing drafts beside what they replace, publishing them, and withdrawing one in time."""

from collections.abc import Sequence

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from core import clock
from core.duties import Duty, may
from core.figures import count
from core.menu import Link, link
from core.pages import bound, done, form_page
from rates.models.versions import ScheduleVersion
from rates.publishing import withdraw
from rates.review import REVIEW_PANELS, compare, fingerprint, publish_reviewed


class PublishForm(forms.Form):
    resolution = forms.CharField(
        max_length=200, help_text="The resolution or tariff filing that adopted these rates, such as Resolution 1520."
    )
    reviewed = forms.CharField(widget=forms.HiddenInput)


def chosen_drafts(request: HttpRequest) -> Sequence[ScheduleVersion]:
    """The drafts that the address names, or all of them."""
    drafts = ScheduleVersion.objects.filter(published_at=None).select_related("schedule").prefetch_related("charges")
    named = request.GET.get("drafts", "")
    return [draft for draft in drafts if not named or str(draft.pk) in named.split(",")]


def review_page(request: HttpRequest) -> HttpResponse:
    if request.method == "POST" and not may(request.user, Duty.RATES):
        raise PermissionDenied(Duty.RATES.label)
    drafts, back = chosen_drafts(request), link("Rate versions", "admin:rates_scheduleversion_changelist")

    def publish(form: PublishForm) -> HttpResponse:
        publish_reviewed(drafts, form.cleaned_data["reviewed"], form.cleaned_data["resolution"])
        url = drafts[0].get_absolute_url() if len(drafts) == 1 else back.url
        return done(request, f"Published {count(len(drafts), 'version')}.", url)

    comparisons, shown = [compare(draft) for draft in drafts], fingerprint(drafts)
    return form_page(
        request,
        PublishForm(**bound(request)),
        publish,
        title="Review and publish",
        submit=f"Publish {count(len(drafts), 'version')}" if len(drafts) > 1 else "Publish",
        back=back,
        template="rates/review.html",
        context={
            "comparisons": comparisons,
            "reviewed": shown,
            "blocked": any(each.obstacles for each in comparisons),
            "backdated": any(draft.start_date < clock.today() for draft in drafts),
            "panels": [panel(request, drafts) for panel in REVIEW_PANELS] if drafts else [],
        },
    )


def withdraw_page(request: HttpRequest, version_id: int) -> HttpResponse:
    version = get_object_or_404(ScheduleVersion, pk=version_id)

    def act(form: forms.Form) -> HttpResponse:
        withdraw(version, clock.today())
        return done(request, "It is a draft again.", version.get_absolute_url())

    return form_page(
        request,
        forms.Form(**bound(request)),
        act,
        title="Withdraw this version",
        submit="Withdraw",
        back=Link(str(version), version.get_absolute_url()),
        intro="It has not come into force, so it can go back to being a draft. The rates before it then run on.",
    )
