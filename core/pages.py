"""The two shapes that most pages take: a form that does one thing, and a record with its actions."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme

from core.menu import Link, permitted
from core.refusals import Refusal

Form = TypeVar("Form", bound=forms.BaseForm)
Facts = Iterable[tuple[str, object]]


def bound(request: HttpRequest) -> dict[str, Any]:
    """Form arguments: `MyForm(**bound(request))` is blank on a GET and filled on a POST."""
    return {"data": request.POST, "files": request.FILES} if request.method == "POST" else {}


def done(request: HttpRequest, message: str, url: str) -> HttpResponse:
    messages.success(request, message)
    return redirect(url)


def came_from(request: HttpRequest, usual: Link) -> Link:
    """Where a form leads back to: the page of ours that `?next=` names, or else the usual one."""
    url = request.GET.get("next", "")
    return Link("Back", url) if url.startswith("/") and url_has_allowed_host_and_scheme(url, None) else usual


def form_page(
    request: HttpRequest,
    form: Form,
    act: Callable[[Form], HttpResponse],
    *,
    title: str,
    submit: str,
    back: Link,
    intro: str = "",
    facts: Facts = (),
    template: str = "layout/form.html",
    context: Mapping[str, Any] | None = None,
) -> HttpResponse:
    """Show a form, and `act` on it in one transaction. A refusal changes nothing and keeps what was typed."""
    if form.is_bound and form.is_valid():
        try:
            with transaction.atomic():
                return act(form)
        except Refusal as refusal:
            form.add_error(refusal.field if refusal.field in form.fields else None, str(refusal))
    page = {"form": form, "title": title, "submit": submit, "back": back, "intro": intro, "facts": list(facts)}
    return render(request, template, {**page, **(context or {})})


def record_page(
    request: HttpRequest,
    *,
    title: str,
    back: Link | None = None,
    facts: Facts = (),
    actions: Iterable[Link] = (),
    template: str = "layout/record.html",
    context: Mapping[str, Any] | None = None,
) -> HttpResponse:
    """Show one record's facts, with the actions that this user may take."""
    page = {"title": title, "back": back, "facts": list(facts), "actions": permitted(request, actions)}
    return render(request, template, {**page, **(context or {})})
