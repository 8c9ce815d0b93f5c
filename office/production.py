"""System checks that stop the web server, the worker and the scheduler from starting unsafely."""

from typing import Any

from django.conf import settings
from django.core.checks import Error
from django.db import connection

from core.duties import Role
from rates.models.utility import Utility
from rates.utility import is_demo

PRODUCTION_CHECKS = "production"


def no_demo_logins(**_: Any) -> list[Error]:
    unsafe = settings.PRODUCTION and Utility._meta.db_table in connection.introspection.table_names() and is_demo()
    why = "This database holds the demo, whose passwords are public. Production needs one made by `setup`."
    return [Error(why, id="meterbook.E001")] if unsafe else []


def known_two_factor_roles(**_: Any) -> list[Error]:
    return [
        Error(f"METERBOOK_TWO_FACTOR_ROLES names {role}. The roles are {', '.join(Role.values)}.", id="meterbook.E002")
        for role in settings.TWO_FACTOR_ROLES
        if role not in Role.values
    ]
