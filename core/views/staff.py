"""Where managers add staff, set their roles and help them back in."""

from typing import Any, cast

import django_tables2 as tables
from django import forms
from django.contrib.auth.models import User
from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django_otp.plugins.otp_totp.models import TOTPDevice

from core import staff
from core.duties import Duty, Role, requires
from core.lists import list_page
from core.logins import is_locked_out, password_link
from core.menu import Link, link
from core.pages import bound, done, form_page, record_page
from core.two_factor import authenticator_of, remove_authenticator


def _role(user: User) -> str:
    role = staff.role_of(user)
    return role.label if role else "None"


class StaffTable(tables.Table):
    username = tables.Column(linkify=("core:staff-member", [tables.A("pk")]))
    name = tables.Column(accessor="get_full_name", order_by=("last_name", "first_name"), verbose_name="Name")
    role = tables.Column(empty_values=(), order_by="groups__name")
    two_factor = tables.Column("Two-factor login")
    last_login = tables.DateTimeColumn(verbose_name="Last login", default="Never")
    is_active = tables.Column("May log in")

    def render_role(self, record: User) -> str:
        return _role(record)

    def render_two_factor(self, value: bool) -> str:
        return "On" if value else "Off"

    def render_is_active(self, value: bool) -> str:
        return "Yes" if value else "No"


class DetailsForm(forms.Form):
    first_name = forms.CharField(max_length=150, required=False)
    last_name = forms.CharField(max_length=150, required=False)
    email = forms.EmailField(required=False, help_text="Lets them replace a forgotten password themselves.")
    role = forms.TypedChoiceField(coerce=Role)

    def __init__(self, manager: User, **options: Any) -> None:
        super().__init__(**options)
        choices = [(role.value, role.label) for role in staff.roles_within(manager)]
        cast(forms.ChoiceField, self.fields["role"]).choices = [("", ""), *choices]


class AddForm(DetailsForm):
    username = forms.CharField(max_length=150, help_text="It signs all that they do, so it never changes.")
    field_order = ("username",)


class ChangeForm(DetailsForm):
    is_active = forms.BooleanField(label="May log in", required=False, help_text="Untick it when they leave.")


class ResetForm(forms.Form):
    lost_phone = forms.BooleanField(label="Also turn off two-factor login, for a lost or new phone", required=False)


def _all_staff() -> Link:
    return link("Staff", "core:staff")


def _back_to(user: User) -> Link:
    return link(user.get_full_name() or user.username, "core:staff-member", user.pk)


def _managed(request: HttpRequest, pk: int) -> User:
    user = get_object_or_404(User, pk=pk)
    staff.insist_may_manage(staff.signed_in(request), user)
    return user


def _hand_over(request: HttpRequest, user: User) -> HttpResponse:
    page = {"title": f"A link for {user.username}", "back": _back_to(user)}
    return render(request, "staff/link.html", {**page, "url": request.build_absolute_uri(password_link(user))})


@requires(Duty.STAFF)
def staff_list(request: HttpRequest) -> HttpResponseBase:
    two_factor = Exists(TOTPDevice.objects.filter(user=OuterRef("pk"), confirmed=True))
    users = User.objects.annotate(two_factor=two_factor).prefetch_related("groups").order_by("-is_active", "username")
    actions = [link("Add a login", "core:add-staff", primary=True)]
    return list_page(request, StaffTable, users, title="Staff", actions=actions)


@requires(Duty.STAFF)
def staff_member(request: HttpRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk)
    allowed = "Not now, after too many wrong passwords" if is_locked_out(user) else "Yes"
    facts = [
        ("Username", user.username),
        ("Email", user.email or None),
        ("Role", _role(user)),
        ("May log in", allowed if user.is_active else "No"),
        ("Two-factor login", "On" if authenticator_of(user) else "Off"),
    ]
    actions = [link("Change", "core:change-staff", pk, primary=True), link("Reset login", "core:reset-login", pk)]
    offered = actions if staff.may_manage(staff.signed_in(request), user) else []
    return record_page(request, title=_back_to(user).label, back=_all_staff(), facts=facts, actions=offered)


@requires(Duty.STAFF)
def add_staff(request: HttpRequest) -> HttpResponse:
    def add(form: AddForm) -> HttpResponse:
        return _hand_over(request, staff.add_staff(**form.cleaned_data))

    form = AddForm(staff.signed_in(request), **bound(request))
    intro = "You will get a link to pass on, with which they choose their own password."
    return form_page(request, form, add, title="Add a login", submit="Add", back=_all_staff(), intro=intro)


@requires(Duty.STAFF)
def change_staff(request: HttpRequest, pk: int) -> HttpResponse:
    manager, user = staff.signed_in(request), _managed(request, pk)

    def change(form: ChangeForm) -> HttpResponse:
        details = {name: form.cleaned_data[name] for name in staff.DETAILS}
        staff.change_staff(user, form.cleaned_data["role"], details, by=manager)
        return done(request, "Saved.", _back_to(user).url)

    initial = {name: getattr(user, name) for name in staff.DETAILS} | {"role": staff.role_of(user)}
    form = ChangeForm(manager, initial=initial, **bound(request))
    return form_page(request, form, change, title=f"Change {user.username}", submit="Save", back=_back_to(user))


@requires(Duty.STAFF)
def reset_login(request: HttpRequest, pk: int) -> HttpResponse:
    user = _managed(request, pk)

    def reset(form: ResetForm) -> HttpResponse:
        if form.cleaned_data["lost_phone"]:
            remove_authenticator(user)
        return _hand_over(request, user)

    return form_page(
        request,
        ResetForm(**bound(request)),
        reset,
        title=f"Reset the login {user.username}",
        submit="Reset",
        back=_back_to(user),
        intro="Their password stops working and any lock-out ends. You will get a link for them to choose another.",
    )


urlpatterns = [
    path("staff/", staff_list, name="staff"),
    path("staff/add/", add_staff, name="add-staff"),
    path("staff/<int:pk>/", staff_member, name="staff-member"),
    path("staff/<int:pk>/change/", change_staff, name="change-staff"),
    path("staff/<int:pk>/reset/", reset_login, name="reset-login"),
]
