from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.desk import back_to
from accounts.models.services import Service
from billing.net_meters import start_net_metering
from core import clock
from core.duties import Duty, requires
from core.fields import QUANTITY
from core.forms import NumberField
from core.pages import bound, done, form_page


class NetMeterForm(forms.Form):
    received = NumberField(
        label="Received register when generation began",
        help_text="The next bill credits what it shows above this. From now on, each read needs both registers.",
        initial=0,
        min_value=0,
        **QUANTITY,
    )


@requires(Duty.SERVE)
def start(request: HttpRequest, pk: int) -> HttpResponse:
    service = get_object_or_404(Service, pk=pk)

    def act(form: NetMeterForm) -> HttpResponse:
        start_net_metering(service, form.cleaned_data["received"], clock.today())
        return done(request, "The service is net-metered from its next bill.", service.account.get_absolute_url())

    return form_page(
        request,
        NetMeterForm(**bound(request)),
        act,
        title="Start net metering",
        intro="Surplus energy is banked in kWh and offsets later usage. Fixed charges are still due.",
        submit="Start net metering",
        back=back_to(service.account),
        facts=[("Service", service)],
    )


urlpatterns = [path("services/<int:pk>/net-metering/", start, name="start-net-metering")]
