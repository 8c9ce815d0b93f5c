"""Two-factor login: after the password, a code from an authenticator app."""

import django_otp
from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.http import HttpRequest
from django_otp.plugins.otp_totp.models import TOTPDevice

from core.models.audit import audit
from core.staff import role_of, signed_in


def authenticator_of(user: User) -> TOTPDevice | None:
    return TOTPDevice.objects.filter(user=user, confirmed=True).first()


def is_required_of(user: User) -> bool:
    return bool(settings.TWO_FACTOR_ROLES) and role_of(user) in settings.TWO_FACTOR_ROLES


def step_owed(request: HttpRequest) -> str | None:
    """The name of the page that this session must pass before it opens any other."""
    user = signed_in(request)
    if authenticator := authenticator_of(user):
        proved = request.session.get(django_otp.DEVICE_ID_SESSION_KEY) == authenticator.persistent_id
        return None if proved else "core:enter-code"
    return "core:set-up-two-factor" if is_required_of(user) else None


def offer_authenticator(request: HttpRequest) -> TOTPDevice:
    """A secret to be scanned. Only this session is shown it, so nobody who looked earlier knows it."""
    offers = TOTPDevice.objects.filter(user=signed_in(request), confirmed=False)
    if offer := offers.filter(pk=request.session.get("offered_authenticator")).first():
        return offer
    offers.delete()
    offer = TOTPDevice.objects.create(user=signed_in(request), name="Authenticator app", confirmed=False)
    request.session["offered_authenticator"] = offer.pk
    return offer


@transaction.atomic
def accepts(authenticator: TOTPDevice, code: str) -> bool:
    """A code works once, and each wrong one doubles the wait before the next is looked at."""
    return TOTPDevice.objects.select_for_update().get(pk=authenticator.pk).verify_token(code)


def mark_proved(request: HttpRequest, authenticator: TOTPDevice) -> None:
    if TOTPDevice.objects.filter(pk=authenticator.pk, confirmed=False).update(confirmed=True):
        audit(f"Turned on two-factor login for {authenticator.user.username}")
    request.session.cycle_key()
    django_otp.login(request, authenticator)


@transaction.atomic
def remove_authenticator(user: User) -> None:
    if authenticator_of(user):
        audit(f"Turned off two-factor login for {user.username}")
    TOTPDevice.objects.filter(user=user).delete()
