from collections.abc import Callable
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from core.actor import acting_as
from core.duties import may
from core.refusals import Refusal


class StaffMiddleware:
    """Checks each page's duty, and signs what it changes with the user's name."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        with acting_as(request.user.get_username() or "visitor"):
            return self.get_response(request)

    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_: Any) -> None:
        match = request.resolver_match
        if not getattr(view, "login_required", True) or (match and match.view_name == "logout"):
            return
        if match and match.app_name == "admin":
            return  # Each admin page checks its own duty.
        duty = getattr(view, "duty", None)
        if duty is None or not may(request.user, duty):
            raise PermissionDenied(duty.label if duty else "")

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, Refusal):
            return render(request, "layout/refusal.html", {"title": "That cannot be done", "why": error}, status=409)
        return None
