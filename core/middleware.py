import time
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers
from django_htmx.http import HttpResponseClientRefresh

from core.actor import acting_as
from core.duties import may
from core.refusals import Refusal
from core.two_factor import step_owed


class IdleMiddleware:
    """A session ends `SESSION_COOKIE_AGE` after it was last saved, so this saves it while its user is at work."""

    # Saving at every request would make each page a write to the database.
    SAVES_PER_AGE = 30

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        user, is_fragment = request.user, "HX-Request" in request.headers
        # A page that polls, such as a run's progress, says nothing of whether anyone is there.
        if isinstance(user, User) and not (is_fragment and request.method == "GET"):
            seen = request.session.get("seen", user.last_login.timestamp() if user.last_login else 0)
            if time.time() - seen > settings.SESSION_COOKIE_AGE / self.SAVES_PER_AGE:
                request.session["seen"] = time.time()
        response = self.get_response(request)
        if is_fragment and not user.is_authenticated and isinstance(response, HttpResponseRedirect):
            return HttpResponseClientRefresh()  # Or the login page would be drawn inside the old one.
        add_never_cache_headers(response)  # After logging out, the back button shows no customer.
        return response


class StaffMiddleware:
    """Checks the second step of the login and each page's duty, and signs changes with the user's name."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        with acting_as(request.user.get_username() or "visitor"):
            return self.get_response(request)

    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_: Any) -> HttpResponse | None:
        match = request.resolver_match
        assert match
        if not getattr(view, "login_required", True) or match.view_name == "logout":
            return None
        if (step := step_owed(request)) and step != match.view_name:
            return redirect_to_login(request.get_full_path(), step)
        if match.app_name == "admin":
            return None  # Each admin page checks its own duty.
        duty = getattr(view, "duty", None)
        if duty is None or not may(request.user, duty):
            raise PermissionDenied(duty.label if duty else "")
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, Refusal):
            return render(request, "layout/refusal.html", {"title": "That cannot be done", "why": error}, status=409)
        return None
