from datetime import date

import pytest
from django.test import Client
from hypothesis import settings as hypothesis_settings

from config.start_up import spare_the_collector
from core.duties import Role
from core.staff import add_staff
from office.installation import install_rows
from tests.packs import use_pack

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
hypothesis_settings.load_profile("seeded")


def pytest_collection_finish():
    spare_the_collector()


@pytest.fixture(autouse=True)
def own_documents(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "documents"


@pytest.fixture
def installed(db):
    install_rows()


@pytest.fixture
def pend_oreille(installed):
    use_pack("pend-oreille")


@pytest.fixture
def iliad(installed):
    use_pack("iliad")


@pytest.fixture
def klickitat(installed):
    use_pack("klickitat")


@pytest.fixture
def set_today(settings):
    """`set_today("2026-06-30")` sets the business date for pages and commands, and returns it."""

    def choose(day):
        settings.METERBOOK_TODAY = str(day)
        return date.fromisoformat(str(day))

    return choose


@pytest.fixture
def staff(installed, django_user_model):
    """`staff("manager")` is a user in that role, whose password is "password"."""

    def find(role, username=None):
        username = username or str(role)
        user = django_user_model.objects.filter(username=username).first()
        return user or add_staff(username, Role(role), password="password")

    return find


@pytest.fixture
def client_as(staff):
    def log_in(role, username=None):
        client = Client()
        client.force_login(staff(role, username))
        return client

    return log_in
