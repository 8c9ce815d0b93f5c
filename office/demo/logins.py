"""A login for each role. They exist only in a demo."""

from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import User

from core.duties import Role
from core.staff import set_role

PASSWORD = "meterbook-demo"


def demo_logins() -> list[tuple[Role, str, str]]:
    """Each role, with its username and password."""
    return [(role, role.value, PASSWORD) for role in Role]


def add_demo_logins() -> None:
    """A login that is there already is left as it is."""
    hashed = make_password(PASSWORD)
    for role, username, _ in demo_logins():
        details = {"password": hashed, "email": f"{username}@example.com"}
        user, added = User.objects.get_or_create(username=username, defaults=details)
        if added:
            set_role(user, role)
