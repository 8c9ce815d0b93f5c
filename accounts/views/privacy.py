from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts import privacy
from accounts.desk import back_to
from accounts.forms import PhoneField, RecordForm
from accounts.models.customers import Account
from accounts.models.privacy import Consent
from core import clock
from core.duties import Duty, requires
from core.pages import bound, done, form_page


class ConsentForm(RecordForm):
    phone = PhoneField(required=False)
    papers = forms.CharField(
        label="What is on file",
        max_length=200,
        help_text="For a landlord, the waiver that both have signed. For an estate, the letters or the court's order.",
    )

    class Meta(RecordForm.Meta):
        model = Consent
        fields = ("capacity", "name", "phone", "papers", "signed_date")


@requires(Duty.SERVE)
def file_waiver(request: HttpRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(Account, pk=pk)

    def act(form: ConsentForm) -> HttpResponse:
        consent = privacy.file_consent(form.instance, clock.today())
        return done(request, f"{consent.name} may now be told about this account.", account.get_absolute_url())

    capacity = Consent.Capacity.REPRESENTATIVE if account.customer.deceased_date else Consent.Capacity.LANDLORD
    initial = {"capacity": capacity, "signed_date": clock.today()}
    form = ConsentForm(instance=Consent(account=account), initial=initial, **bound(request))
    intro = "Without one, nobody but the account's holders may be told about it, not even a landlord."
    return form_page(
        request, form, act, title="File a privacy waiver", submit="File", back=back_to(account), intro=intro
    )


@requires(Duty.SERVE)
def revoke_waiver(request: HttpRequest, pk: int) -> HttpResponse:
    consent = get_object_or_404(Consent, pk=pk)

    def act(form: forms.Form) -> HttpResponse:
        privacy.revoke_consent(consent, clock.today())
        return done(request, f"{consent.name} may no longer be told.", consent.account.get_absolute_url())

    return form_page(
        request,
        forms.Form(**bound(request)),
        act,
        title="Revoke a privacy waiver",
        submit="Revoke",
        back=back_to(consent.account),
        facts=[("Who", str(consent)), ("On file", consent.papers)],
    )


urlpatterns = [
    path("<int:pk>/waivers/new/", file_waiver, name="waiver-file"),
    path("waivers/<int:pk>/revoke/", revoke_waiver, name="waiver-revoke"),
]
