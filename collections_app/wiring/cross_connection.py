"""The notices of disconnection that follow an unmet backflow or valve requirement."""

from datetime import date

from django.db.models import QuerySet
from django.urls import reverse

from accounts.cross_connection.requirements import LIFT_NOTICE, SERVE_NOTICE
from accounts.models.cross_connection import Requirement
from accounts.models.work import WorkItem
from accounts.order_terms import standing_disconnection
from accounts.work import raise_work
from collections_app.models.notices import Cause, Ending, Notice, NoticeKind
from collections_app.notices.ending import cancel_notice
from collections_app.notices.other_causes import issue_notice
from collections_app.notices.serving import BadNotice
from core.duties import Duty
from core.figures import long_date


def _notices(requirement: Requirement) -> QuerySet[Notice]:
    return requirement.service.notices.filter(kind=NoticeKind.DISCONNECT, key__startswith=f"notice:{requirement.key}")


def serve_notice(requirement: Requirement, today: date) -> None:
    if earlier := _notices(requirement).filter(ending="").first():
        raise BadNotice(f"The notice of {long_date(earlier.date)} still stands. Cancel it before giving another.")
    asked = f"{requirement.get_kind_display().lower()} by {long_date(requirement.due_date)}"
    issue_notice(
        requirement.service,
        Cause.VIOLATION if requirement.kind == Requirement.Kind.VALVES else Cause.BACKFLOW,
        today,
        reason=f"We asked you to {asked}, and have no record that this was done.",
        remedy=requirement.task,
        key=f"notice:{requirement.key}{_notices(requirement).count()}",
    )


def lift_notice(requirement: Requirement, why: str, today: date) -> None:
    """A household that was turned off for it must not wait for someone to notice that it has complied."""
    service = requirement.service
    for notice in _notices(requirement):
        cancel_notice(notice, why, today)
        if notice.ending == Ending.DISCONNECTED and not service.end_date and standing_disconnection(service):
            item = WorkItem(
                key=f"reconnect:{notice.key}",
                account=service.account,
                date=today,
                title=f"Reconnect the water at {service.premises.street}"[:200],
                detail=f"It was turned off on the notice of {long_date(notice.date)}. {why}",
                duty=Duty.COLLECT,
                url=reverse("collections:reconnect", args=[service.account_id]),
            )
            raise_work([item])


SERVE_NOTICE.add(serve_notice)
LIFT_NOTICE.add(lift_notice)
