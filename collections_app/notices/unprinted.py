"""A notice counts as served on its date, so one that is still in the office that evening needs a person."""

from datetime import date

from django.db.models import Count, Exists, OuterRef, Q
from django.urls import reverse

from accounts.models.documents import Document, Status
from accounts.models.work import WorkItem
from accounts.work import raise_work
from collections_app.cases import astray
from collections_app.models.notices import Notice
from core.duties import Duty
from core.figures import count, long_date


def flag_unsent_notices(through: date) -> int:
    """One work item for each date that has notices still to go out, and one for each notice that came back."""
    standing = Notice.objects.filter(Q(first=None, ending="") | Q(first__ending=""), date__lte=through)
    gone = Document.objects.filter(key=OuterRef("key"), status__in=(Status.PRINTED, Status.EMAILED))
    waiting = standing.filter(~Exists(gone), ~astray(), on_door=False, undelivered_date=None)
    by_date = waiting.order_by().values_list("date").annotate(many=Count("pk"))
    items = [_print_them(day, many) for day, many in by_date]
    items += [_serve_again(notice, through) for notice in standing.filter(astray() | Q(undelivered_date__isnull=False))]
    return raise_work(items)


def _print_them(day: date, many: int) -> WorkItem:
    return WorkItem(
        key=f"unprinted-notices:{day}",
        date=day,
        title=f"{count(many, 'disconnection notice')} of {long_date(day)} did not go out that day",
        detail="Their days count from that date. Send them at once, or mark them undelivered and serve new ones.",
        duty=Duty.COLLECT,
        url=reverse("accounts:print-and-mail"),
    )


def _serve_again(notice: Notice, on: date) -> WorkItem:
    return WorkItem(
        key=f"undelivered-notice:{notice.pk}",
        account_id=notice.account_id,
        date=on,
        title=f"Not delivered: {notice}",
        detail="Nobody can be disconnected on it. Check the address and serve another, or hang one on the door.",
        duty=Duty.COLLECT,
        url=notice.get_absolute_url(),
    )
