from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.desk import back_to
from accounts.views.cross_connections import survey_page
from accounts.water_services import water_services
from billing.models.moves import Application
from billing.water_visits import charge_for_no_access, unread_bill
from core import clock
from core.duties import Duty, requires
from core.figures import count, long_date
from core.forms import DateField
from core.menu import Link
from core.money import dollars
from core.pages import bound, done, form_page


@requires(Duty.SERVE)
def application_survey(request: HttpRequest, pk: int) -> HttpResponse:
    application = get_object_or_404(Application, pk=pk)
    back = Link(str(application), application.get_absolute_url())
    return survey_page(request, application.account, application.premises, back)


class NoAccessForm(forms.Form):
    visited = DateField(label="Day of the visit", initial=clock.today)
    obstacle = forms.CharField(label="What was in the way", max_length=200, help_text="The letter repeats it.")


@requires(Duty.ADJUST)
def no_access(request: HttpRequest, pk: int) -> HttpResponse:
    service, today = get_object_or_404(water_services(), pk=pk), clock.today()
    last = unread_bill(service, today)

    def act(form: NoAccessForm) -> HttpResponse:
        fee = charge_for_no_access(service, today=today, **form.cleaned_data)
        return done(request, f"Charged {dollars(fee.amount)} for the visit.", service.account.get_absolute_url())

    unread = f"{count(last.span_cycles, 'billing cycle')}, since {long_date(last.span_start_date)}" if last else "No"
    return form_page(
        request,
        NoAccessForm(**bound(request)),
        act,
        title="No access to the meter",
        intro="For a meter that went unread for want of access, when whoever was then sent could not reach it either.",
        submit="Charge for the visit",
        back=back_to(service.account),
        facts=[("Service", str(service)), ("Unread", unread)],
    )


urlpatterns = [
    path("applications/<int:pk>/survey/", application_survey, name="application-survey"),
    path("services/<int:pk>/no-access/", no_access, name="no-access"),
]
