from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.desk import back_to
from accounts.forms import RecordForm
from accounts.models.customers import Account
from billing.models.special_terms import SpecialTerms
from collections_app.special_terms import agree_terms, end_terms
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.pages import bound, done, form_page
from core.staff import signed_in


class TermsForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = SpecialTerms
        fields = ("due_days", "notice_days", "signed_date", "circumstances")
        help_texts = dict.fromkeys(("due_days", "notice_days"), "Leave it blank to keep the usual period.")


@requires(Duty.APPROVE)
def agree(request: HttpRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(Account, pk=pk)

    def act(form: TermsForm) -> HttpResponse:
        agree_terms(form.instance, clock.today(), by=signed_in(request))
        return done(request, "The terms are recorded, and confirmed to the customer.", account.get_absolute_url())

    return form_page(
        request,
        TermsForm(instance=SpecialTerms(account=account), **bound(request)),
        act,
        title="Record special terms",
        intro="A customer in special circumstances may agree, in writing, to less time to pay or less notice of a "
        "disconnection for nonpayment. It applies to later bills and notices, and lifts no legal protection.",
        submit="Record the terms",
        back=back_to(account),
    )


@requires(Duty.APPROVE)
def end(request: HttpRequest, pk: int) -> HttpResponse:
    terms = get_object_or_404(SpecialTerms.objects.standing(), account=pk)

    def act(form: forms.Form) -> HttpResponse:
        end_terms(terms, clock.today())
        return done(request, "Later bills and notices give the usual time.", terms.account.get_absolute_url())

    return form_page(
        request,
        forms.Form(**bound(request)),
        act,
        title="End the special terms",
        submit="End the terms",
        back=back_to(terms.account),
        facts=[
            ("The customer has", terms.summary),
            ("Signed", long_date(terms.signed_date)),
            ("Circumstances", terms.circumstances),
            ("Recorded by", terms.created_by),
        ],
    )


urlpatterns = [
    path("accounts/<int:pk>/special-terms/", agree, name="agree-terms"),
    path("accounts/<int:pk>/special-terms/end/", end, name="end-terms"),
]
