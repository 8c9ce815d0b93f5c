from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse

from accounts import deceased
from accounts.desk import back_to
from accounts.holder_form import HolderForm
from accounts.models.customers import Account
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.forms import DateField
from core.pages import bound, done, form_page


class DeathForm(HolderForm):
    date = DateField(label="Date of death")


@requires(Duty.SERVE)
def record_death(request: HttpRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(Account, pk=pk)

    def act(form: DeathForm) -> HttpResponse:
        deceased.record_death(form.cleaned_data["holder"], form.cleaned_data["date"], clock.today())
        return done(request, "The death is recorded. Service goes on.", reverse("accounts:succession", args=[pk]))

    form = DeathForm(account.holders, **bound(request))
    return form_page(request, form, act, title="Record a holder's death", submit="Record", back=back_to(account))


@requires(Duty.SERVE)
def succession(request: HttpRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(Account, pk=pk)
    holders = account.holders
    if not any(holder.deceased_date for holder in holders):
        return redirect(account)

    def act(form: forms.Form) -> HttpResponse:
        if "mistake" in request.POST:
            deceased.correct_deaths(account)
            return done(request, "No holder is now recorded as deceased.", account.get_absolute_url())
        survivor = deceased.pass_to_survivors(account)
        return done(request, f"The account is now in the name of {survivor}.", account.get_absolute_url())

    return form_page(
        request,
        forms.Form(**bound(request)),
        act,
        title="Transfer a deceased holder's account",
        submit="",
        back=back_to(account),
        facts=[
            (each.name, f"Died {long_date(each.deceased_date)}" if each.deceased_date else "Living") for each in holders
        ],
        template="accounts/succession.html",
        context={
            "account": account,
            "survivors": [holder for holder in holders if not holder.deceased_date],
            "places": {service.premises for service in account.services.filter(end_date=None)},
        },
    )


urlpatterns = [
    path("<int:pk>/death/", record_death, name="death-record"),
    path("<int:pk>/succession/", succession, name="succession"),
]
