"""Walks every URL in every role and in none, against the tables in tests/permissions/.

A line of a table is a URL's name and the roles that may open it, or `everyone`, or `public` for no login.
"""

import re
from pathlib import Path
from uuid import UUID

import pytest
from django.apps import apps
from django.contrib import admin
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse
from django.urls.converters import IntConverter, UUIDConverter

from core.duties import ROLE_DUTIES, Role

PUBLIC = "public"
# No record has these, so that a permitted request finds nothing to change.
NO_SUCH = {IntConverter: 987_654, UUIDConverter: UUID(int=1)}


def read_tables():
    expected = {}
    for table in sorted((Path(__file__).parent / "permissions").glob("*.txt")):
        for name, *who in filter(None, (line.partition("#")[0].split() for line in table.read_text().splitlines())):
            assert name not in expected, f"{name} is listed twice"
            assert set(who) <= {*Role.values, "everyone", PUBLIC}, f"{table.name}: {name} names an unknown role"
            expected[name] = set(who) | (set(Role.values) if {"everyone", PUBLIC} & set(who) else set())
    return expected


def routes(resolver, namespace=""):
    """Each URL's full name and pattern. The admin's are made from its models, and have a test of their own."""
    for entry in resolver.url_patterns:
        if not isinstance(entry, URLResolver):
            yield f"{namespace}{entry.name}", entry
        elif entry.namespace != "admin":
            yield from routes(entry, f"{namespace}{entry.namespace}:" if entry.namespace else namespace)


def address(name, route):
    values = {key: NO_SUCH.get(type(converter), "987654") for key, converter in route.pattern.converters.items()}
    return reverse(name, kwargs=values)


def status(client, method, url):
    with transaction.atomic():
        response = client.generic(method, url)
        transaction.set_rollback(True)
    return "login" if re.match(r"(/admin)?/login/\?next=", response.get("Location", "")) else response.status_code


def test_every_url_is_in_a_table():
    expected, found = read_tables(), dict(routes(get_resolver()))
    unknown = [
        f"{name}  {' '.join(role for role in Role if getattr(route.callback, 'duty', None) in ROLE_DUTIES[role])}"
        for name, route in found.items()
        if name not in expected
    ]
    assert not unknown, "Decide who may open these, in tests/permissions/. As coded:\n" + "\n".join(unknown)
    assert not expected.keys() - found.keys(), "These are in a table, but are not URLs"


@pytest.mark.parametrize("role", Role.values)
def test_a_role_opens_its_own_pages_and_no_others(pend_oreille, client_as, role):
    client, expected, wrong = client_as(role), read_tables(), []
    client.raise_request_exception = False
    for name, route in routes(get_resolver()):
        if name not in expected or name == "logout":
            continue
        url = address(name, route)
        if role not in expected[name]:
            answers = {status(client, method, url) for method in ("GET", "POST")}
            wrong += [f"{name} should refuse, but gave {answers}"] if answers != {403} else []
        elif (answer := status(client, "GET", url)) in (403, 500, "login"):
            wrong.append(f"{name} should open, but gave {answer}")
    assert not wrong, "\n".join(wrong)


def test_a_visitor_is_sent_to_log_in_from_all_but_the_public_pages(pend_oreille):
    client, expected = Client(), read_tables()
    opened = {
        name
        for name, route in routes(get_resolver())
        if any(status(client, method, address(name, route)) != "login" for method in ("GET", "POST"))
    }
    assert opened == {name for name, who in expected.items() if PUBLIC in who}


@pytest.mark.parametrize("role", [None, Role.CSR, Role.CLERK, Role.AUDITOR])
def test_only_managers_change_anything_in_the_admin(pend_oreille, client_as, role):
    client = client_as(role) if role else Client()
    for model in filter(admin.site.is_registered, apps.get_models()):
        duty = getattr(admin.site.get_model_admin(model), "duty", None)
        if role and duty in ROLE_DUTIES[role]:
            continue
        page = f"admin:{model._meta.app_label}_{model._meta.model_name}"
        urls = [reverse(f"{page}_add")]
        if row := model._default_manager.first():
            urls += [reverse(f"{page}_{action}", args=[row.pk]) for action in ("change", "delete")]
        assert {status(client, "POST", url) for url in urls} == {403 if role else "login"}, page


@pytest.mark.parametrize(
    ("page", "target", "offered", "refused"),
    [
        ("collections:heat", "/imports/new/alerts/", "csr", "clerk"),
        ("billing:parallel-runs", "/imports/new/old-bills/", "clerk", "auditor"),
        ("billing:chart", "/chart/cash/", "clerk", "auditor"),
    ],
)
def test_a_page_offers_no_link_that_would_refuse_its_reader(pend_oreille, client_as, page, target, offered, refused):
    pages = [client_as(role).get(reverse(page)) for role in (offered, refused)]
    assert [(each.status_code, target in each.text) for each in pages] == [(200, True), (200, False)]
