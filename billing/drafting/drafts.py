"""A bill before it is posted, and the hooks through which other topics shape it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from hashlib import blake2b

from accounts.models.meters import Read
from accounts.models.services import Service
from billing.drafting.records import ServiceRecord
from billing.models.bills import Basis, BillKind
from billing.models.runs import HoldKind
from billing.readings import Segment
from billing.terms import ROLLOVER_PERCENT
from core.hooks import Hook
from core.money import Money, total
from core.periods import Period
from core.refusals import Refusal
from rates.policy import Policy
from rates.pricing.values import Line
from rates.tariffs import RateBook


class Held(Refusal):
    """A person has to look before this account is billed."""

    def __init__(self, kind: HoldKind, reason: str, service: Service | None = None, read: Read | None = None) -> None:
        super().__init__(reason)
        self.kind, self.service, self.read = kind, service, read


class LeftOff(Exception):
    """A service has nothing to bill this time, for a reason that needs no action."""


@dataclass(frozen=True)
class Occasion:
    """What a set of drafts is for."""

    kind: BillKind
    # Reads are taken, and unread services billed, up to this day.
    through: date
    # The first day of the month that the bills are for.
    month: date
    policy: Policy = field(default_factory=Policy)
    rates: RateBook = field(default_factory=RateBook)
    # For a corrected bill, the kind that it first was.
    corrects: BillKind | None = None

    @classmethod
    def on(cls, day: date, kind: BillKind = BillKind.REGULAR) -> "Occasion":
        return cls(kind, day, day.replace(day=1))

    @property
    def rollover_share(self) -> Decimal:
        return self.policy.get(ROLLOVER_PERCENT, self.through) / 100


@dataclass(slots=True)
class Measured:
    """How much a service used. Usage, kW and kVARh are after the multiplier."""

    basis: Basis
    period: Period
    partial: bool
    months: int
    # From the last actual read: the cycles, and the usage over all of them.
    cycles: int = 1
    span_usage: Decimal = Decimal(0)
    # What this bill adds to the usage billed so far.
    usage: Decimal | None = None
    kw: Decimal | None = None
    kvarh: Decimal | None = None
    received: Decimal | None = None
    # Usage that was billed on a read since found to be too high.
    overread: Decimal = Decimal(0)
    segments: Sequence[Segment] = ()
    notes: list[str] = field(default_factory=list)


@dataclass(slots=True)
class ServiceDraft:
    record: ServiceRecord
    measured: Measured
    lines: list[Line]
    span_usage_charges: Decimal
    bank: Decimal | None = None

    @property
    def service(self) -> Service:
        return self.record.service

    @property
    def total(self) -> Money:
        return total(line.amount for line in self.lines)


@dataclass(slots=True)
class Draft:
    account_id: int
    services: list[ServiceDraft] = field(default_factory=list)
    # Lines on the bill as a whole.
    lines: list[Line] = field(default_factory=list)
    left_off: list[str] = field(default_factory=list)
    hold: Held | None = None
    # Services that could not be priced.
    unpriced: int = 0
    last_total: Decimal | None = None

    @property
    def all_lines(self) -> list[Line]:
        return [*(line for each in self.services for line in each.lines), *self.lines]

    @property
    def total(self) -> Money:
        return total(line.amount for line in self.all_lines)

    @property
    def is_priced(self) -> bool:
        return bool(self.services) and not self.unpriced

    @property
    def estimated(self) -> bool:
        return any(each.measured.basis == Basis.ESTIMATED for each in self.services)

    @property
    def fingerprint(self) -> str:
        """Changes when anything that the reviewer saw does."""
        seen = [
            (each.service.pk, each.measured.period.end, [f"{line.quantity:.8f} {line.amount}" for line in each.lines])
            for each in self.services
        ]
        return blake2b(repr((seen, [line.amount for line in self.lines])).encode(), digest_size=16).hexdigest()


# Each gets a chunk's priced drafts, and adds lines in a fixed number of queries. It writes nothing.
Amendment = Callable[[Sequence[Draft], Occasion], None]
BEFORE_TAX: Hook[Amendment] = Hook()
AFTER_TAX: Hook[Amendment] = Hook()

# Each gets a chunk's services, and gives the id of any that it bills in some other way, with the reason.
BILLED_ELSEWHERE: Hook[Callable[[Sequence[ServiceRecord], Occasion], Iterable[tuple[int, str]]]] = Hook()
