"""The upload of a published tariff."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse

from core import clock
from core.figures import count
from core.forms import DateField
from core.menu import link
from core.pages import bound, done, form_page
from rates.published.importing import LARGEST, TariffFile, import_tariffs
from rates.review import review_url


class UploadForm(forms.Form):
    file = forms.FileField(help_text="Its name, without the ending, begins each schedule's code.")
    start_date = DateField(label="First day", required=False, help_text="Empty: the date that the file gives.")


def upload_page(request: HttpRequest) -> HttpResponse:
    back = link("Rate schedules", "admin:rates_schedule_changelist")

    def upload(form: UploadForm) -> HttpResponse:
        file, start = form.cleaned_data["file"], form.cleaned_data["start_date"]
        outcome = import_tariffs([TariffFile(file.name, file.read(LARGEST + 1))], clock.today(), start=start)
        if not outcome.drafts:
            return done(request, "These rates are already published.", back.url)
        for warning in outcome.warnings:
            messages.warning(request, warning)
        made = f"{file.name} is in, as {count(len(outcome.drafts), 'draft')}. Nothing is published yet."
        return done(request, made, review_url(outcome.drafts))

    return form_page(
        request,
        UploadForm(**bound(request)),
        upload,
        title="Import a published tariff",
        submit="Make the drafts",
        back=back,
        intro="The file becomes ordinary drafts, which price no bill until you have reviewed and published them.",
        facts=[
            ("Water", "An OWRS file, from the Open Water Rate Specification. Each class becomes a schedule."),
            ("Electric", "A URDB record, saved as JSON from the OpenEI Utility Rate Database."),
            ("Not priced", "Water budgets and time-of-use rates. They are refused by name."),
        ],
    )
