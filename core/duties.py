"""What staff may do, and which role does what."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from django.db.models import TextChoices

from core.refusals import Refusal

if TYPE_CHECKING:
    from django.contrib.auth.models import AnonymousUser, User

View = TypeVar("View", bound=Callable[..., Any])


class Duty(TextChoices):
    VIEW = "view_records", "See accounts, bills and lists"
    NOTE = "write_notes", "Write notes and finish work items"
    SERVE = "serve_customers", "Open, change and close accounts, and carry out their programs"
    CASHIER = "take_payments", "Take payments"
    ADJUST = "adjust_accounts", "Charge fees, and ask for adjustments and refunds"
    COLLECT = "work_collections", "Make arrangements, and order disconnections and reconnections"
    CONFIDENTIAL = "see_confidential", "Reveal identity numbers and see income documents"
    BILL = "run_billing", "Load files and reads, run billing and correct bills"
    VIEW_BOOKS = "view_books", "See the books and financial reports"
    KEEP_BOOKS = "keep_books", "Exchange bank files, edit ledger codes and close the month"
    APPROVE = "approve", "Approve what others ask for, and decide disputes"
    RATES = "manage_rates", "Change rates, fees and policy settings"
    STAFF = "manage_staff", "Add staff and set their roles"
    AUDIT = "view_audit", "Read the audit trail"
    AUTHORIZE = "authorize", "Decide what policy leaves to the general manager"


class Role(TextChoices):
    CSR = "csr", "Customer service representative"
    CLERK = "clerk", "Billing clerk"
    MANAGER = "manager", "Manager"
    GENERAL_MANAGER = "general-manager", "General manager"
    AUDITOR = "auditor", "Auditor"


ROLE_DUTIES: dict[Role, set[Duty]] = {
    Role.CSR: {Duty.VIEW, Duty.NOTE, Duty.SERVE, Duty.CASHIER, Duty.ADJUST, Duty.COLLECT, Duty.CONFIDENTIAL},
    Role.CLERK: {Duty.VIEW, Duty.NOTE, Duty.CASHIER, Duty.ADJUST, Duty.BILL, Duty.VIEW_BOOKS, Duty.KEEP_BOOKS},
    Role.MANAGER: set(Duty) - {Duty.AUTHORIZE},
    Role.GENERAL_MANAGER: set(Duty),
    Role.AUDITOR: {Duty.VIEW, Duty.VIEW_BOOKS, Duty.AUDIT},
}


class NotPermitted(Refusal):
    pass


def may(user: "User | AnonymousUser", duty: Duty) -> bool:
    return user.has_perm(f"core.{duty.value}")


def insist_on(user: "User", duty: Duty) -> None:
    """For a rule that depends on who acts, beyond the page's own permission."""
    if not may(user, duty):
        raise NotPermitted(f"Your role may not {duty.label[0].lower()}{duty.label[1:]}.")


def requires(duty: Duty, *, duty_for: Callable[..., Duty] | None = None) -> Callable[[View], View]:
    """Name the duty that a view needs. The middleware refuses a view that names none.

    A view that itself checks a further duty, chosen by its URL's arguments, gives `duty_for` to hide its links.
    """

    def mark(view: View) -> View:
        vars(view).update(duty=duty, duty_for=duty_for)
        return view

    return mark
