"""Staff logins and their roles."""

import re

from django.contrib.auth.models import Group, Permission, User
from django.db import transaction
from django.http import HttpRequest

from core.duties import ROLE_DUTIES, Duty, NotPermitted, Role
from core.models.audit import AuditEntry, audit
from core.refusals import Refusal

DETAILS = {"first_name": "first name", "last_name": "last name", "email": "email", "is_active": "may log in"}
_USERNAME = re.compile(r"[\w.@+-]{1,150}", re.ASCII)
# The audit trail uses these for work that no member of staff did.
_NOT_PEOPLE = ("system", "visitor", "demo")


class BadUsername(Refusal):
    pass


def install_roles() -> None:
    """Give each role's group its duties. Safe to repeat."""
    permissions = {each.codename: each for each in Permission.objects.filter(codename__in=Duty.values)}
    for role, duties in ROLE_DUTIES.items():
        group, _ = Group.objects.get_or_create(name=role.value)
        group.permissions.set(permissions[duty.value] for duty in duties)


@transaction.atomic
def add_staff(username: str, role: Role, *, password: str | None = None, **details: str) -> User:
    if not _USERNAME.fullmatch(username):
        raise BadUsername("A username has only letters, digits and . _ - + @, without spaces.", field="username")
    if username.lower() in _NOT_PEOPLE or User.objects.filter(username__iexact=username).exists():
        raise BadUsername(f"The username {username} is taken.", field="username")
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


def roles_within(manager: User) -> list[Role]:
    """The roles that someone may give: those with no duty that their own role lacks."""
    own = role_of(manager)
    return [role for role in Role if own and ROLE_DUTIES[role] <= ROLE_DUTIES[own]]


def may_manage(manager: User, user: User) -> bool:
    return user != manager and role_of(user) in (None, *roles_within(manager))


def insist_may_manage(manager: User, user: User) -> None:
    if not may_manage(manager, user):
        raise NotPermitted("Nobody manages their own login, or one whose role is above their own.")


@transaction.atomic
def change_staff(user: User, role: Role, details: dict[str, object], *, by: User) -> None:
    """`details` holds new values for the user's name, email and whether they may log in."""
    insist_may_manage(by, user)
    if role not in roles_within(by):
        raise NotPermitted("Nobody gives a role above their own.", field="role")
    changes = {
        DETAILS[name]: [_shown(getattr(user, name)), _shown(value)]
        for name, value in details.items()
        if getattr(user, name) != value
    }
    if changes:
        User.objects.filter(pk=user.pk).update(**details)
        AuditEntry.objects.create(action=f"Changed the login {user.username}", changes=changes)
    if role != role_of(user):
        set_role(user, role)


def _shown(value: object) -> str:
    return value if isinstance(value, str) else "yes" if value else "no"


def signed_in(request: HttpRequest) -> User:
    """The member of staff behind a request that has passed the login check."""
    assert isinstance(request.user, User)
    return request.user
