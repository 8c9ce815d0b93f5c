"""What a connection costs on a day, line by line."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial

from accounts.mail.letters import Recipient
from billing.chart import GL
from billing.connections import terms
from billing.connections.fee_items import fee_item
from billing.connections.idle import monthly_fee, whole_months
from billing.connections.late_comers import why_no_rebates
from billing.connections.sizing import needs_contract, reason_for_study, size_had, size_wanted
from billing.invoices import Item
from billing.models.connections import Connection, Kind
from core.figures import count, long_date, number
from core.money import Money, dollars, total, usd
from core.pdf import render_pdf
from rates.meter_equivalents import CHART
from rates.policy import MissingFigure, Policy
from rates.utility import letterhead


@dataclass(frozen=True)
class Quote:
    items: list[Item]
    # How the lines were chosen, where they do not show that themselves.
    notes: list[str]
    # The figures that an invoice waits for, a sentence each.
    missing: list[str]

    @property
    def total(self) -> Money:
        return total(item.amount for item in self.items)


def quote(connection: Connection, policy: Policy, on: date) -> Quote:
    return _Quoter(connection, policy, on).quote()


def quote_pdf(connection: Connection, today: date) -> bytes:
    policy = Policy()
    context = {
        "utility": letterhead(policy, today),
        "account": connection.account,
        "to": Recipient.of(connection.account),
        "date": today,
        "title": f"Quote: {connection.get_kind_display().lower()}",
        "connection": connection,
        "quote": quote(connection, policy, today),
        "promises": list(promises(connection, policy, today)),
    }
    return render_pdf("documents/connections/quote.html", context)


def promises(connection: Connection, policy: Policy, on: date) -> Iterator[str]:
    """What follows payment, as the applicant is to read it."""
    if days := policy.optional(terms.INSTALL_DAYS, on):
        yield f"We install the connection within {count(days, 'day')} of payment, unless we agree otherwise in writing."
    if connection.application_id and (months := policy.optional(terms.CONNECT_MONTHS, on)):
        yield (
            f"Within {count(months, 'month')} of paying, you must connect, start paying the basic monthly fee to "
            "reserve the connection, or ask for a refund. These fees cannot be transferred to another person or "
            "property."
        )


def cost_codes(connection: Connection, policy: Policy, on: date) -> list[str]:
    """The fees at cost that staff may put on its quote."""
    codes = list(policy.optional(terms.EXTRAS, on) or ())
    if connection.kind == Kind.SOLD_LOT:
        return [terms.LOT_METER_FEE, *codes]
    if policy.optional(terms.DEMAND_PERCENT, on) is not None:
        codes = [terms.STUDY_FEE, terms.IMPACT_FEE, *codes]
    return [terms.CONTRACT_FEE, *codes] if needs_contract(connection, policy, on) else codes


class _Quoter:
    def __init__(self, connection: Connection, policy: Policy, on: date) -> None:
        self.connection, self.policy, self.on = connection, policy, on
        self.item = partial(fee_item, policy=policy, on=on, books=GL.CONTRIBUTIONS, fund=connection.fund)
        allowed = cost_codes(connection, policy, on)
        self.costs = {cost.code: cost for cost in connection.costs.all() if cost.code in allowed}
        self.notes: list[str] = []
        self.missing: list[str] = []

    def quote(self) -> Quote:
        if self.connection.kind == Kind.SOLD_LOT:
            self._require("The buyer of a non-metered lot pays for its meter.", terms.LOT_METER_FEE)
            items = list(self._costs())
        else:
            items = self._priced(self._connection_fee(), self._facility_charges(), self._costs(), self._late_comer())
            items += self._priced(self._tax(items), self._inspection())
            with self._noting_what_is_missing():
                self._question_impact()
        return Quote([item for item in items if item.amount], self.notes, self.missing)

    def _priced(self, *parts: Iterator[Item]) -> list[Item]:
        """A part whose figure is missing is left out, so that the rest can still be quoted."""
        items: list[Item] = []
        for part in parts:
            with self._noting_what_is_missing():
                items += list(part)
        return items

    @contextmanager
    def _noting_what_is_missing(self) -> Iterator[None]:
        try:
            yield
        except MissingFigure as refusal:
            self.missing.append(str(refusal))

    def _connection_fee(self) -> Iterator[Item]:
        connection, policy, on = self.connection, self.policy, self.on
        if needs_contract(connection, policy, on):
            largest = policy.get(terms.LARGEST_STANDARD, on)
            self._require(f"A connection larger than {largest} inch is built under a contract.", terms.CONTRACT_FEE)
            return
        in_box = policy.optional(terms.METER_BOX_FEE, on) if connection.has_meter_box else None
        equivalents = size_wanted(connection, policy, on).equivalents
        if connection.kind == Kind.LARGER:
            had = size_had(connection, policy, on).equivalents
            self.notes.append(
                f"Only the net increase is charged. The meter equivalent was {number(had)}, "
                f"and will be {number(equivalents)}."
            )
            equivalents = max(equivalents - had, Decimal(0))
        unit = "meter equivalent" if policy.optional(CHART, on) else ""
        yield self.item(in_box or policy.get(terms.CONNECTION_FEE, on), quantity=equivalents, unit=unit)

    def _facility_charges(self) -> Iterator[Item]:
        connection, policy, on = self.connection, self.policy, self.on
        if not (code := policy.optional(terms.FACILITY_FEE, on)):
            return
        charge = partial(self.item, code, unit="dwelling" if connection.dwellings > 1 else "meter equivalent")
        wanted, had = (size(connection, policy, on).facility_charges for size in (size_wanted, size_had))
        if connection.kind == Kind.REACTIVATION:
            yield self._idle_fees(charge(quantity=min(wanted, had)))
        yield charge(quantity=max(wanted - had, Decimal(0)), note="net increase" if had else "")

    def _idle_fees(self, facility: Item) -> Item:
        """The lesser of the facility charge and the unpaid months at today's rate."""
        idle, since = self.connection.former_service, self.connection.unpaid_since
        if idle is None or since is None:
            raise MissingFigure("Enter the day since which the monthly fee is unpaid.", field="unpaid_since")
        months, fee = whole_months(since, self.on), monthly_fee(idle, self.on)
        unpaid = Item(
            "Idle service: unpaid monthly fees",
            fee.amount,
            GL.CONTRIBUTIONS,
            self.connection.fund,
            quantity=Decimal(months),
            unit="month" if months == 1 else "months",
            citation=self.policy.citation(terms.IDLE_SERVICE, self.on),
        )
        self.notes.append(
            f"Idle service costs the lesser of the facility charge, {dollars(facility.amount)}, and the "
            f"{count(months, 'month')} unpaid since {long_date(since)} at today's {dollars(fee)}, "
            f"which is {dollars(unpaid.amount)}."
        )
        return min(unpaid, facility, key=lambda item: item.amount)

    def _costs(self) -> Iterator[Item]:
        return (self.item(cost.code, cost=cost.amount, note=cost.basis) for cost in self.costs.values())

    def _late_comer(self) -> Iterator[Item]:
        if not (extension := self.connection.extension):
            return
        if why := why_no_rebates(extension, self.policy, self.on):
            self.notes.append(f"There is no late-comer charge for {extension}. {why}")
            return
        feet = self.connection.extension_feet or 0
        yield self.item(terms.LATE_COMER_FEE, books=GL.ADVANCES, quantity=feet, unit="foot", note=extension.name)

    def _tax(self, contributions: list[Item]) -> Iterator[Item]:
        if percent := self.policy.optional(terms.TAX_PERCENT, self.on):
            taxed = total(item.amount for item in contributions)
            yield Item(
                f"Income tax gross-up on {dollars(taxed)}, at a tax rate of {number(percent)}%",
                usd(taxed.amount * percent / (100 - percent)).amount,
                GL.CONTRIBUTIONS,
                self.connection.fund,
                citation=self.policy.citation(terms.TAX_PERCENT, self.on),
            )

    def _inspection(self) -> Iterator[Item]:
        if code := self.policy.optional(terms.INSPECTION_FEE, self.on):
            yield self.item(code, books=GL.FEE_REVENUE)

    def _question_impact(self) -> None:
        if why := reason_for_study(self.connection, self.policy, self.on):
            self._require(f"It needs a system impact study. {why}", terms.STUDY_FEE, terms.IMPACT_FEE)

    def _require(self, why: str, *codes: str) -> None:
        self.notes.append(why)
        for code in codes:
            if code not in self.costs:
                fee = self.policy.fee(code, self.on)
                self.missing.append(f"The amount for “{fee.name if fee else code}” is still to be entered.")
