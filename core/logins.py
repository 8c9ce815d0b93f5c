"""Passwords and lock-outs."""

import secrets
import unicodedata
from typing import Any

from axes.models import AccessAttempt
from celery import shared_task
from django.conf import settings
from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.contrib.sessions.backends.db import SessionStore
from django.db import transaction
from django.db.models import Sum
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode

from core.models.audit import audit


def tried_username(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """Whose wrong passwords are being counted. Spellings that reach one login count as one."""
    typed = (credentials or getattr(request, "POST", {})).get("username") or ""
    return unicodedata.normalize("NFKC", typed.strip())


def is_locked_out(user: User) -> bool:
    since = timezone.now() - settings.AXES_COOLOFF_TIME
    attempts = AccessAttempt.objects.filter(username=user.username, attempt_time__gte=since)
    failures: int = attempts.aggregate(count=Sum("failures_since_start", default=0))["count"]
    return failures >= settings.AXES_FAILURE_LIMIT


def unlock(user: User) -> None:
    AccessAttempt.objects.filter(username=user.username).delete()


@transaction.atomic
def set_password(user: User, password: str, action: str) -> None:
    """Also ends the user's sessions, any lock-out, and any link for choosing a password."""
    user.set_password(password)
    user.save(update_fields=["password"])
    unlock(user)
    audit(action)


def password_link(user: User) -> str:
    """Withdraw the user's password. Returns the path of a page where, once, they can choose another."""
    set_password(user, secrets.token_urlsafe(), f"Made a link for {user.username} to choose a password")
    user_code = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("core:choose-password", args=[user_code, default_token_generator.make_token(user)])


@shared_task
def forget_ended_sessions() -> None:
    SessionStore.clear_expired()
