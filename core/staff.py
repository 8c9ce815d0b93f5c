"""Staff logins and their roles."""

from django.contrib.auth.models import Group, Permission, User
from django.db import transaction
from django.http import HttpRequest

from core.duties import ROLE_DUTIES, Duty, Role
from core.models.audit import audit


def install_roles() -> None:
    """Give each role's group its duties. Safe to repeat."""
    permissions = {each.codename: each for each in Permission.objects.filter(codename__in=Duty.values)}
    for role, duties in ROLE_DUTIES.items():
        group, _ = Group.objects.get_or_create(name=role.value)
        group.permissions.set(permissions[duty.value] for duty in duties)


@transaction.atomic
def add_staff(username: str, role: Role, *, password: str | None = None, **details: str) -> User:
    user = User.objects.create_user(username, password=password, **details)
    set_role(user, role)
    return user


@transaction.atomic
def set_role(user: User, role: Role) -> None:
    user.groups.set([Group.objects.get(name=role.value)])
    # Everyone may look at rates in the admin; their duties decide who may change them.
    user.is_staff = True
    user.save(update_fields=["is_staff"])
    audit(f"Gave {user.username} the role of {role.label.lower()}")


def role_of(user: User) -> Role | None:
    return next((Role(group.name) for group in user.groups.all() if group.name in Role.values), None)


def signed_in(request: HttpRequest) -> User:
    """The member of staff behind a request that has passed the login check."""
    assert isinstance(request.user, User)
    return request.user
