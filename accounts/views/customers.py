from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts import customers
from accounts.desk import back_to
from accounts.forms import AddressForm, HolderField, PhoneField, ReasonForm, RecordForm
from accounts.models.customers import Account, Customer, JointHolder
from core import clock
from core.duties import Duty, may, requires
from core.menu import link
from core.pages import bound, done, form_page
from rates.models.schedules import Schedule


class CustomerForm(RecordForm):
    phone = PhoneField(required=False, max_length=30)

    class Meta(RecordForm.Meta):
        model = Customer
        fields = ("name", "is_business", "phone", "email", "tribal_exemption_date", "staff_member")
        help_texts = {  # noqa: RUF012
            "name": "Correct a name here. To put the service in someone else's name, transfer it.",
            "email": "Without one, bills go by mail.",
        }


class DeliveryForm(AddressForm):
    class Meta(AddressForm.Meta):
        model = Account
        fields = ("street", "city", "state", "zip", "bill_by_email")
        labels = {"street": "Street or P.O. box", "bill_by_email": "Send bills by email"}  # noqa: RUF012


class JointHolderForm(forms.Form):
    name = forms.CharField(required=False, max_length=120)
    phone = PhoneField(required=False, max_length=30)
    email = forms.EmailField(required=False, max_length=254)
    known = HolderField(label="Or, if they are a customer already, their account number", required=False)

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if not self.errors and bool(given["name"]) == bool(given["known"]):
            raise forms.ValidationError("Enter either a name or an account number.")
        return given


@requires(Duty.SERVE)
def edit_customer(request: HttpRequest, pk: int, customer_pk: int | None = None) -> HttpResponse:
    account = get_object_or_404(Account, pk=pk)
    customer = next((each for each in account.holders if customer_pk in (None, each.pk)), None)
    if customer is None:
        raise Http404
    form = CustomerForm(instance=Customer.objects.get(pk=customer.pk), **bound(request))
    # Whoever could clear this could approve their own credits.
    if not may(request.user, Duty.STAFF) or customer.staff_member == request.user:
        del form.fields["staff_member"]
    if not Schedule.objects.filter(needs_tribal_exemption=True).exists():
        del form.fields["tribal_exemption_date"]

    def act(form: CustomerForm) -> HttpResponse:
        customers.change_customer(customer, form.changes, clock.today())
        return done(request, f"The details of {customer} are saved.", account.get_absolute_url())

    others = customer.accounts.exclude(pk=pk)
    return form_page(
        request,
        form,
        act,
        title=f"Details of {customer}",
        submit="Save",
        back=back_to(account),
        facts=[("Also changes", back_to(other)) for other in others[:10]],
    )


@requires(Duty.SERVE)
def edit_delivery(request: HttpRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(Account, pk=pk)

    def act(form: DeliveryForm) -> HttpResponse:
        customers.change_delivery(account, form.changes)
        return done(request, "The mailing address and delivery are saved.", account.get_absolute_url())

    return form_page(
        request,
        DeliveryForm(instance=account, **bound(request)),
        act,
        title="Mailing address and bill delivery",
        submit="Save",
        back=back_to(account),
        intro="Notices go to this address even when bills go by email.",
        facts=[("Email", account.customer.email or None)],
    )


@requires(Duty.SERVE)
def joint_holders(request: HttpRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(Account, pk=pk)

    def act(form: JointHolderForm) -> HttpResponse:
        details = dict(form.cleaned_data)
        joint = customers.add_joint_holder(account, details.pop("known") or Customer(**details))
        return done(request, f"{joint} now holds the account jointly.", account.get_absolute_url())

    return form_page(
        request,
        JointHolderForm(**bound(request)),
        act,
        title="Joint holders",
        submit="Add a joint holder",
        back=back_to(account),
        intro="A joint holder is named on the bill, may be told about the account, and is liable for all of it.",
        template="office/joint_holders.html",
        context={"account": account},
    )


@requires(Duty.SERVE)
def remove_joint_holder(request: HttpRequest, pk: int) -> HttpResponse:
    joint = get_object_or_404(JointHolder, pk=pk)

    def act(form: ReasonForm) -> HttpResponse:
        customers.remove_joint_holder(joint, form.cleaned_data["reason"])
        return done(request, f"{joint} no longer holds the account.", joint.account.get_absolute_url())

    return form_page(
        request,
        ReasonForm(**bound(request)),
        act,
        title=f"Take {joint} off the account",
        submit="Take off",
        back=link("Joint holders", "accounts:joint-holders", joint.account_id),
        intro="Bills that have been sent keep the name.",
    )


urlpatterns = [
    path("<int:pk>/customer/", edit_customer, name="customer-edit"),
    path("<int:pk>/holders/<int:customer_pk>/", edit_customer, name="holder-edit"),
    path("<int:pk>/delivery/", edit_delivery, name="delivery-edit"),
    path("<int:pk>/holders/", joint_holders, name="joint-holders"),
    path("holders/<int:pk>/remove/", remove_joint_holder, name="joint-holder-remove"),
]
