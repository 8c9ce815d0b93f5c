import io

import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command
from django_otp.plugins.otp_totp.models import TOTPDevice

from core.duties import NotPermitted, Role
from core.models.audit import AuditEntry
from core.staff import change_staff, role_of


def test_nobody_gives_a_role_above_their_own(client_as, staff):
    manager, clerk = client_as("manager"), staff("clerk")
    manager.post("/staff/add/", {"username": "new", "role": "general-manager"})
    manager.post(f"/staff/{clerk.pk}/change/", {"role": "general-manager", "is_active": "on"})
    with pytest.raises(NotPermitted):
        change_staff(clerk, Role.GENERAL_MANAGER, {}, by=staff("manager"))
    assert not User.objects.filter(groups__name="general-manager").exists()

    client_as("general-manager").post(f"/staff/{clerk.pk}/change/", {"role": "general-manager", "is_active": "on"})
    assert role_of(clerk) == Role.GENERAL_MANAGER


@pytest.mark.parametrize("whose", ["manager", "general-manager"])
@pytest.mark.parametrize("action", ["change", "reset"])
def test_a_manager_touches_neither_their_own_login_nor_a_higher_one(client_as, staff, whose, action):
    user = staff(whose)
    assert client_as("manager").post(f"/staff/{user.pk}/{action}/", {"role": "csr"}).status_code == 409
    user.refresh_from_db()
    assert (role_of(user), user.is_active, user.check_password("password")) == (whose, True, True)


def test_someone_who_leaves_is_out_at_once(client_as, staff):
    leaver = client_as("csr")
    client_as("manager").post(f"/staff/{staff('csr').pk}/change/", {"role": "csr"})
    assert leaver.get("/me/").status_code == 302
    entry = AuditEntry.objects.first()
    assert (entry.actor, entry.changes) == ("manager", {"may log in": ["yes", "no"]})


@pytest.mark.parametrize(("username", "why"), [("Manager", "taken"), ("system", "taken"), ("a b", "without spaces")])
def test_a_username_cannot_pass_for_another_in_the_audit_trail(client_as, username, why):
    assert why in client_as("manager").post("/staff/add/", {"username": username, "role": "csr"}).text


def test_a_reset_withdraws_the_password_and_on_request_the_second_factor(client_as, staff):
    user, manager = staff("csr"), client_as("manager")
    TOTPDevice.objects.create(user=user)
    assert "/login/choose/" in manager.post(f"/staff/{user.pk}/reset/", {"submit": ""}).text
    user.refresh_from_db()
    assert (user.check_password("password"), TOTPDevice.objects.count()) == (False, 1)

    manager.post(f"/staff/{user.pk}/reset/", {"lost_phone": "on"})
    assert not TOTPDevice.objects.exists()


def test_the_first_login_comes_from_a_command(installed, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("short\nosprey on the weir\nheron in the reeds\n"))
    with pytest.raises(CommandError, match="too short"):
        call_command("add_staff", "first", role="general-manager")
    call_command("add_staff", "first", role="general-manager")
    assert User.objects.get().check_password("osprey on the weir")
    assert role_of(User.objects.get()) == Role.GENERAL_MANAGER

    call_command("reset_login", "first")
    assert User.objects.get().check_password("heron in the reeds")
