import re
from datetime import timedelta

import pytest
import time_machine
from django.test import Client
from django.utils import timezone
from django.views.defaults import server_error
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from core.models.audit import AuditEntry

NEW_PASSWORD = {"new_password1": "osprey on the weir", "new_password2": "osprey on the weir"}


@pytest.fixture
def clock():
    with time_machine.travel(timezone.now(), tick=False) as traveller:
        yield traveller


def log_in(username, password="password", **headers):
    client = Client(**headers)
    client.answer = client.post("/login/", {"username": username, "password": password})
    return client


def is_in(client):
    return client.get("/me/").status_code == 200


def code():
    return {"code": f"{totp(TOTPDevice.objects.get().bin_key):06}"}


def test_wrong_passwords_lock_that_user_for_a_while_and_not_the_office(staff, clock):
    staff("csr"), staff("clerk")
    for number, spelling in enumerate(["csr", " csr", "csr ", "ｃｓｒ", "csr"]):
        log_in(spelling, "wrong", HTTP_USER_AGENT=f"browser {number}")

    assert "locked for 15 minutes" in log_in("csr").answer.text
    assert not is_in(log_in("csr"))
    assert is_in(log_in("clerk"))
    clock.shift(timedelta(minutes=16))
    assert is_in(log_in("csr"))


def test_logins_are_audited_without_what_was_mistyped(staff):
    staff("csr")
    log_in("my secret", "x"), log_in("csr", "wrong"), log_in("csr")
    assert [str(entry) for entry in AuditEntry.objects.all()[:3]] == [
        "csr: Logged in",
        "visitor: Refused a login as csr",
        "system: Gave csr the role of customer service representative",
    ]


def test_a_session_lasts_while_used_and_ends_when_idle(staff, settings, clock):
    settings.SESSION_COOKIE_AGE = 30 * 60
    client = log_in(staff("csr").username)
    for _ in range(3):
        clock.shift(timedelta(minutes=25))
        assert is_in(client)

    clock.shift(timedelta(minutes=25))
    assert client.get("/me/", headers={"HX-Request": "true"}).status_code == 200
    clock.shift(timedelta(minutes=6))
    assert client.get("/me/", headers={"HX-Request": "true"})["HX-Refresh"] == "true"
    assert not is_in(client)


def test_pages_are_neither_cached_nor_open_to_other_scripts(client_as):
    page = client_as("csr").get("/me/")
    assert "no-store" in page["Cache-Control"]
    assert "default-src 'self'" in page["Content-Security-Policy"]
    assert "unsafe" not in page["Content-Security-Policy"]


def test_a_required_second_factor_stands_before_every_page(staff, settings, clock):
    settings.TWO_FACTOR_ROLES = ["manager"]
    assert is_in(log_in(staff("csr").username))
    first = log_in(staff("manager").username)
    assert first.get("/admin/", follow=True).redirect_chain == [("/me/two-factor/?next=/admin/", 302)]
    assert first.post("/me/two-factor/?next=/admin/", code()).url == "/admin/"
    assert is_in(first)

    second = log_in("manager")
    for url in ("/me/", "/admin/", "/me/two-factor/", "/me/two-factor/off/", "/me/password/"):
        assert second.post(url).url == f"/me/code/?next={url}"
    assert "has been used" in second.post("/me/code/", code()).text
    clock.shift(30)
    second.post("/me/code/", code())
    assert is_in(second)

    clock.shift(30)
    assert "Your role requires" in second.post("/me/two-factor/off/", code()).text


def test_wrong_codes_slow_the_next_try(staff, clock):
    TOTPDevice.objects.create(user=staff("csr"))
    client = log_in("csr")
    for wait in (1, 2, 4, 8, 0):
        client.post("/me/code/", {"code": "wrong"})
        clock.shift(wait)
    client.post("/me/code/", code())
    assert not is_in(client)

    clock.shift(16)
    client.post("/me/code/", code())
    assert is_in(client)


def test_a_secret_shown_to_one_session_is_never_offered_to_another(staff):
    secrets = []
    for _ in range(2):
        log_in(staff("csr").username).get("/me/two-factor/")
        secrets.append(TOTPDevice.objects.get().key)
    assert secrets[0] != secrets[1]


def test_an_emailed_link_sets_a_password_once_and_ends_a_lock_out(staff, client, mailoutbox):
    user = staff("csr")
    user.email = "csr@example.com"
    user.save()
    for _ in range(5):
        log_in("csr", "wrong")
    answers = [
        client.post("/login/forgotten/", {"email": email}, follow=True) for email in ("no@example.com", user.email)
    ]
    assert all("If a login has that address" in answer.text for answer in answers)

    [link] = [re.search(r"/login/choose/\S+", message.body)[0] for message in mailoutbox]
    form = client.get(link).url
    assert "too short" in client.post(form, dict.fromkeys(NEW_PASSWORD, "short")).text
    client.post(form, NEW_PASSWORD)
    assert is_in(log_in("csr", NEW_PASSWORD["new_password1"]))
    assert "has been used" in client.get(link, follow=True).text
    assert "has been used" in client.post(form, NEW_PASSWORD).text


def test_changing_a_password_logs_out_everywhere_else(staff):
    here, elsewhere = (log_in(staff("csr").username) for _ in range(2))
    here.post("/me/password/", {"old_password": "password", **NEW_PASSWORD})
    assert (is_in(here), is_in(elsewhere)) == (True, False)


def test_the_error_page_needs_no_database(rf):
    assert "Something went wrong" in server_error(rf.get("/")).text
