"""What each member of staff can do about their own login."""

from base64 import b32encode
from textwrap import wrap
from typing import Any

import segno
from django import forms
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django_otp.plugins.otp_totp.models import TOTPDevice

from core import two_factor
from core.duties import Duty, may, requires
from core.logins import set_password
from core.menu import Link, link
from core.pages import bound, came_from, done, form_page, record_page
from core.refusals import Refusal
from core.staff import role_of, signed_in

HOME = Link("Home", "/")


class CodeForm(forms.Form):
    code = forms.CharField(
        label="Six-digit code",
        max_length=20,
        widget=forms.TextInput({"inputmode": "numeric", "autocomplete": "one-time-code", "autofocus": True}),
    )

    def __init__(self, authenticator: TOTPDevice, **options: Any) -> None:
        super().__init__(**options)
        self.authenticator = authenticator

    def clean_code(self) -> None:
        # Checked here, outside the page's transaction, so that a wrong code still counts against the next try.
        if not two_factor.accepts(self.authenticator, self.cleaned_data["code"].replace(" ", "")):
            raise forms.ValidationError("That code is wrong or has been used. Wait for the next one, and try again.")


def _mine() -> Link:
    return link("My login", "core:my-login")


@requires(Duty.VIEW)
def my_login(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    role, authenticator = role_of(user), two_factor.authenticator_of(user)
    actions = [link("Change password", "core:change-password")]
    if not authenticator:
        actions.append(link("Turn on two-factor login", "core:set-up-two-factor"))
    elif not two_factor.is_required_of(user):
        actions.append(link("Turn off two-factor login", "core:turn-off-two-factor"))
    facts = [
        ("Username", user.username),
        ("Name", user.get_full_name() or None),
        ("Email", user.email or None),
        ("Role", role and role.label),
        ("You may", "\n".join(duty.label for duty in Duty if may(user, duty))),
        ("Two-factor login", "On" if authenticator else "Off"),
    ]
    return record_page(request, title="My login", facts=facts, actions=actions)


@requires(Duty.VIEW)
def change_password(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)

    def change(form: PasswordChangeForm) -> HttpResponse:
        set_password(user, form.cleaned_data["new_password1"], "Changed their password")
        update_session_auth_hash(request, user)
        return done(request, "Your password is changed, and you are logged out everywhere else.", _mine().url)

    form = PasswordChangeForm(user, **bound(request))
    return form_page(request, form, change, title="Change password", submit="Change password", back=_mine())


@requires(Duty.VIEW)
def enter_code(request: HttpRequest) -> HttpResponse:
    onward = came_from(request, HOME).url
    if not (authenticator := two_factor.authenticator_of(signed_in(request))):
        return redirect(onward)
    form = CodeForm(authenticator, **bound(request))
    if form.is_valid():
        two_factor.mark_proved(request, authenticator)
        return redirect(onward)
    return render(request, "staff/enter_code.html", {"form": form})


@requires(Duty.VIEW)
def set_up_two_factor(request: HttpRequest) -> HttpResponse:
    user, onward = signed_in(request), came_from(request, _mine()).url
    if two_factor.authenticator_of(user):
        return redirect(onward)
    offer = two_factor.offer_authenticator(request)
    form = CodeForm(offer, **bound(request))
    if form.is_valid():
        two_factor.mark_proved(request, offer)
        messages.success(request, "Two-factor login is on.")
        return redirect(onward)
    page = {
        "form": form,
        "required": two_factor.is_required_of(user),
        "picture": segno.make(offer.config_url).svg_data_uri(scale=4),
        "secret": " ".join(wrap(b32encode(offer.bin_key).decode(), 4)),
    }
    return render(request, "staff/set_up_two_factor.html", page)


@requires(Duty.VIEW)
def turn_off_two_factor(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    if not (authenticator := two_factor.authenticator_of(user)):
        return redirect(_mine().url)

    def turn_off(_: CodeForm) -> HttpResponse:
        if two_factor.is_required_of(user):
            raise Refusal("Your role requires two-factor login. For a new phone, ask a manager to reset your login.")
        two_factor.remove_authenticator(user)
        return done(request, "Two-factor login is off.", _mine().url)

    form = CodeForm(authenticator, **bound(request))
    return form_page(request, form, turn_off, title="Turn off two-factor login", submit="Turn off", back=_mine())


urlpatterns = [
    path("me/", my_login, name="my-login"),
    path("me/password/", change_password, name="change-password"),
    path("me/code/", enter_code, name="enter-code"),
    path("me/two-factor/", set_up_two_factor, name="set-up-two-factor"),
    path("me/two-factor/off/", turn_off_two_factor, name="turn-off-two-factor"),
]
