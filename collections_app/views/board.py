"""The collections board, and today's shut-off list."""

from typing import Any

import django_tables2 as tables
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import path

from accounts.models.customers import Account
from accounts.models.orders import OrderKind
from collections_app.cases import Case, each_case, still_owed
from collections_app.models.notices import Notice
from collections_app.shutoff.check import Check, Verdict
from collections_app.stages import Board, Stage, positions, totals
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.lists import DayColumn, MoneyColumn, list_page
from core.menu import link


class PositionTable(tables.Table):
    account = tables.Column(linkify=True, order_by="account__number")
    stage = tables.Column()
    past_due = MoneyColumn()
    next_step = tables.Column(orderable=False)
    date = DayColumn("When")

    def render_stage(self, value: Stage) -> str:
        return value.label


class ShutoffTable(tables.Table):
    account = tables.Column(linkify=True, order_by="account__number")
    notice = DayColumn(accessor="notice__date", linkify=lambda record: record["notice"].get_absolute_url())
    owed = MoneyColumn("Unpaid on it")
    bars = tables.TemplateColumn(template_name="collections/bars.html", verbose_name="Today", order_by="barred")

    def value_bars(self, record: dict[str, Any]) -> str:
        return " ".join(bar.text for bar in record["bars"]) or "May be disconnected."


@requires(Duty.VIEW)
def board(request: HttpRequest) -> HttpResponseBase:
    found = sorted(positions(clock.today()), key=lambda each: -each.past_due)
    stage = Stage(asked) if (asked := request.GET.get("stage")) in Stage.values else None
    return list_page(
        request,
        PositionTable,
        [each for each in found if stage in (None, each.stage)],
        title="Collections",
        actions=[link("Today's shut-off list", "collections:shutoffs", primary=True)],
        empty="No account is at this stage." if stage else "Nobody is past due.",
        template="collections/board.html",
        context={"stages": totals(found), "chosen": stage},
    )


@requires(Duty.VIEW)
def shutoffs(request: HttpRequest) -> HttpResponseBase:
    today = clock.today()
    placed = Board(Check.on(today))
    cases = each_case(Account.objects.filter(pk__in=Notice.objects.standing().values("account")), today)
    rows = [_shutoff_row(case, placed.check.account(case), placed) for case in cases if case.notices]
    return list_page(
        request,
        ShutoffTable,
        sorted(rows, key=lambda row: row["barred"]),
        title=f"Shut-off list for {long_date(today)}",
        intro="Every account with a standing notice. The same check is made again when an order is printed and when "
        "it is completed, and nobody can override it.",
        actions=[link("Heat alerts", "collections:heat"), link("Service orders", "accounts:orders")],
        empty="No disconnection notice stands.",
        template="collections/shutoffs.html",
        context={"heat": placed.check.heat},
    )


def _shutoff_row(case: Case, verdict: Verdict, placed: Board) -> dict[str, Any]:
    notice = verdict.notice or case.notices[0]
    return {
        "account": case.account,
        "notice": notice,
        "owed": still_owed(notice, case.standing),
        "bars": verdict.bars,
        "barred": len(verdict.bars),
        "order": placed.orders.get((case.account.pk, OrderKind.DISCONNECT)),
    }


urlpatterns = [path("board/", board, name="board"), path("shutoffs/", shutoffs, name="shutoffs")]
