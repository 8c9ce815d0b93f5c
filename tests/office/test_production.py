import os
import secrets
import subprocess
import sys

import pytest
from django.conf import settings as current
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.core.management.base import SystemCheckError
from django.db import connection
from environ import Env

from config.processes import scheduler_command, worker_command
from config.production import insist_on_safe
from office.production import PRODUCTION_CHECKS
from rates.models.utility import Utility

SAFE = {
    "METERBOOK_HOSTS": "billing.example.com",
    "METERBOOK_SECRET_KEY": secrets.token_hex(32),
    "METERBOOK_ENCRYPTION_KEYS": secrets.token_hex(32),
    "METERBOOK_FROM_EMAIL": "billing@example.com",
    "EMAIL_URL": "smtp://127.0.0.1:1",
}


def manage(*command, **env):
    return subprocess.run(
        [sys.executable, current.BASE_DIR / "manage.py", *command], env=env, capture_output=True, text=True
    )


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *((name, "") for name in SAFE),
        ("METERBOOK_SECRET_KEY", "change-me"),
        ("METERBOOK_ENCRYPTION_KEYS", "x" * 64),
        ("METERBOOK_HOSTS", "*"),
        ("METERBOOK_DEBUG", "yes"),
        ("METERBOOK_TODAY", "2026-06-30"),
    ],
)
def test_an_unsafe_setting_is_refused_by_name(monkeypatch, name, value):
    for each in (SAFE | {name: value}).items():
        monkeypatch.setitem(os.environ, *each)
    with pytest.raises(ImproperlyConfigured, match=rf":\n  {name} [^\n]*$"):
        insist_on_safe(Env())


def test_naming_a_host_means_production_and_the_refusal_is_plain(tmp_path):
    refused = manage("serve", METERBOOK_HOSTS="billing.example.com", METERBOOK_DATA=str(tmp_path / "data"))
    assert refused.returncode == 1
    assert refused.stderr.startswith("Meterbook will not start in production")
    assert not (tmp_path / "data").exists()


def test_safe_settings_pass_the_deployment_checks(tmp_path):
    checked = manage("check", "--deploy", "--fail-level", "WARNING", METERBOOK_DATA=str(tmp_path), **SAFE)
    assert checked.returncode == 0, checked.stderr


@pytest.mark.only_on("sqlite")
@pytest.mark.parametrize(
    "command",
    [[sys.executable, "-m", "config.wsgi"], worker_command(1), scheduler_command()],
    ids=["web", "worker", "scheduler"],
)
def test_nothing_starts_in_production_on_the_demos_database(command, transactional_db, settings, tmp_path):
    Utility.objects.create(pack="empty", is_demo=True)
    env = {**SAFE, "METERBOOK_DATA": str(tmp_path), "DATABASE_URL": f"sqlite:///{connection.settings_dict['NAME']}"}
    refused = subprocess.run(command, env=env, cwd=settings.BASE_DIR, capture_output=True, text=True, timeout=120)
    assert refused.returncode == 1
    assert "holds the demo" in refused.stderr
    assert "Traceback" not in refused.stderr


def test_a_misspelt_role_does_not_quietly_go_without_two_factor_login(settings):
    settings.TWO_FACTOR_ROLES = ["managers"]
    with pytest.raises(SystemCheckError, match="names managers"):
        call_command("check", tags=[PRODUCTION_CHECKS])
