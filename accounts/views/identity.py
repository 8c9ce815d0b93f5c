from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from accounts import identity
from accounts.desk import back_to
from accounts.forms import ReasonForm
from accounts.holder_form import HolderForm
from accounts.identity_form import IdentityForm
from accounts.models.customers import Account
from accounts.models.identity import Identity
from core.duties import Duty, requires
from core.guided import Guide, guided_page
from core.pages import bound, done, form_page, record_page


@requires(Duty.SERVE)
@sensitive_post_parameters()
@never_cache
def record(request: HttpRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(Account, pk=pk)
    guide = Guide(request)
    guide.section("Who, and how they proved it")
    whose = guide.part(HolderForm, account.holders)
    given = guide.part(IdentityForm)
    given.fields["number"].required = True

    def act() -> HttpResponse:
        if given.proof:
            identity.record_identity(whose.cleaned_data["holder"], given.proof)
        return done(request, "The proof of identity is on file.", account.get_absolute_url())

    return guided_page(request, guide, act, title="Record proof of identity", submit="Save", back=back_to(account))


@requires(Duty.CONFIDENTIAL)
@never_cache
def reveal(request: HttpRequest, pk: int, identity_pk: int) -> HttpResponse:
    account = get_object_or_404(Account, pk=pk)
    proof = get_object_or_404(Identity, pk=identity_pk, customer__in=account.holders)
    title, back = str(proof), back_to(account)

    def act(form: ReasonForm) -> HttpResponse:
        number = identity.reveal(proof, form.cleaned_data["reason"], account)
        return record_page(request, title=title, back=back, facts=[("Number", number)])

    intro = "The audit trail records that you saw it, and why. To check a caller, the ending is usually enough."
    form = ReasonForm(**bound(request))
    return form_page(request, form, act, title=title, submit="Reveal", back=back, intro=intro)


urlpatterns = [
    path("<int:pk>/identity/", record, name="identity-record"),
    path("<int:pk>/identity/<int:identity_pk>/", reveal, name="identity-reveal"),
]
