"""The shut-off check: may this service be disconnected, and if not, every reason why."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, time
from typing import NamedTuple

from django.db.models import TextChoices

from accounts.models.services import Service
from accounts.tenant_notice import TENANT_NOTICE_DAYS
from collections_app.cases import Case, load_case
from collections_app.heat.days import HeatDay, heat_on
from collections_app.models.notices import Notice, NoticeKind
from collections_app.notices.expiry import last_day_to_act, outlived_arrangement
from collections_app.terms import Terms
from core.figures import long_date
from core.money import ZERO, dollars
from rates.models.schedules import Commodity


class Reason(TextChoices):
    """Each label says what is true when the reason does not apply."""

    NO_SERVICE = "no-service", "The service was on"
    NO_NOTICE = "no-notice", "A notice stood, unpaid and uncancelled, or PrePay credit had run out"
    NOTICE_PERIOD = "notice-period", "The notice was served and its time had run"
    SECOND_NOTICE = "second-notice", "Any second notice that was needed was served and its time had run"
    TENANT_NOTICE = "tenant-notice", "Any tenant was given notice in time"
    NOTICE_EXPIRED = "notice-expired", "The notice had not expired"
    DAY = "day", "Disconnections may be made on that day"
    HOUR = "hour", "A remote disconnection was recorded within the allowed hours"
    HEAT = "heat", "No heat alert covered the day"
    HEAT_UNCHECKED = "heat-unchecked", "Heat alerts were checked that day"
    WINTER = "winter", "The winter moratorium did not apply"
    MEDICAL = "medical", "There was no medical hold"
    DISPUTE = "dispute", "No dispute was open"
    ARRANGEMENT = "arrangement", "No payment arrangement stood"
    PLEDGE = "pledge", "No grant or pledge held collection"


FOR_NONPAYMENT_ONLY = (Reason.HEAT, Reason.HEAT_UNCHECKED, Reason.WINTER, Reason.ARRANGEMENT, Reason.PLEDGE)


class Bar(NamedTuple):
    reason: Reason
    text: str


@dataclass(frozen=True)
class Verdict:
    # The notice that it rests on.
    notice: Notice | None
    bars: Sequence[Bar]

    @property
    def allowed(self) -> bool:
        return not self.bars

    @property
    def reasons(self) -> list[Reason]:
        return list(dict.fromkeys(bar.reason for bar in self.bars))


def may_disconnect(service: Service, day: date, *, nonpayment: bool = True, at: time | None = None) -> Verdict:
    """With no `at`, whatever the hour. A danger to life or property needs no check."""
    return Check.on(day).service(load_case(service.account_id, day), service, nonpayment=nonpayment, at=at)


@dataclass(frozen=True)
class Check:
    """The check for one day. It makes no queries of its own, so it suits a list."""

    terms: Terms
    heat: HeatDay

    @classmethod
    def on(cls, day: date) -> "Check":
        return cls(Terms(), heat_on(day))

    @property
    def day(self) -> date:
        return self.heat.day

    def service(self, case: Case, service: Service, *, nonpayment: bool, at: time | None = None) -> Verdict:
        services = [each for each in case.services_on if each == service]
        if nonpayment:
            notices = [each for each in case.notices if each.for_nonpayment]
        else:
            notices = [each for each in case.notices if each.service_id == service.pk]
        verdict = self._judge(case, services, notices, nonpayment=nonpayment)
        return Verdict(verdict.notice, [*verdict.bars, *self._hour(service, at, unpaid=nonpayment)])

    def account(self, case: Case) -> Verdict:
        """For all of an account's services if it has a notice for nonpayment, or else for the one with a notice."""
        unpaid = [each for each in case.notices if each.for_nonpayment]
        verdicts = [self._judge(case, case.services_on, unpaid, nonpayment=True)] if unpaid or not case.notices else []
        for notice in case.notices:
            if not notice.for_nonpayment:
                services = [each for each in case.services_on if each.pk == notice.service_id]
                verdicts.append(self._judge(case, services, [notice], nonpayment=False))
        return min(verdicts, key=lambda verdict: not verdict.allowed)

    def _judge(self, case: Case, services: list[Service], notices: list[Notice], *, nonpayment: bool) -> Verdict:
        notice, bars = None, [] if services else [Bar(Reason.NO_SERVICE, "There is no service to turn off.")]
        if nonpayment and case.prepaid:
            if case.standing.owed < ZERO:
                bars.append(Bar(Reason.NO_NOTICE, f"PrePay has {dollars(-case.standing.owed)} of credit."))
        elif notices:
            judged = [Verdict(each, list(self._notice_bars(each, case, services))) for each in notices]
            best = min(judged, key=_precedence)
            notice, bars = best.notice, [*bars, *best.bars]
        else:
            bars.append(Bar(Reason.NO_NOTICE, "No disconnection notice stands."))
        bars += [*self._day(), *self._heat(), *self._winter(case, services), *self._holds(case)]
        return Verdict(notice, [bar for bar in bars if nonpayment or bar.reason not in FOR_NONPAYMENT_ONLY])

    def _notice_bars(self, notice: Notice, case: Case, services: list[Service]) -> Iterator[Bar]:
        # Counted again, because a closure entered since then takes away one of the customer's days.
        deadline = self.terms.notice_deadline(notice.date, notice.agreed_days)
        first_day = max(notice.disconnect_date, self.terms.first_day_after(deadline))
        named = f"The notice of {long_date(notice.date)}"
        if not case.delivered(notice):
            yield Bar(Reason.NOTICE_PERIOD, f"{named} was not delivered, so its time has not begun. Serve another.")
        elif self.day < first_day:
            yield Bar(Reason.NOTICE_PERIOD, f"{named} allows no disconnection before {long_date(first_day)}.")
        yield from self._second_notice(notice, case)
        yield from self._tenant_notice(notice, case, services)
        if self.day > (last_day := last_day_to_act(notice, case, self.terms)):
            yield Bar(Reason.NOTICE_EXPIRED, f"{named} expired after {long_date(last_day)}. A new one is needed.")

    def _second_notice(self, notice: Notice, case: Case) -> Iterator[Bar]:
        deadlines = [
            max(each.deadline_date, self.terms.second_deadline(each.date, on_door=each.on_door))
            for each in case.follow_ups(notice, NoticeKind.SECOND)
            if case.delivered(each)
        ]
        needed = self.terms.needs_second_notice(notice.date) and not outlived_arrangement(notice, case, self.terms)
        if needed and not deadlines:
            yield Bar(Reason.SECOND_NOTICE, "The second notice has not been served.")
        elif deadlines and self.day <= max(deadlines):
            yield Bar(
                Reason.SECOND_NOTICE, f"The second notice gives the customer through {long_date(max(deadlines))}."
            )

    def _tenant_notice(self, notice: Notice, case: Case, services: list[Service]) -> Iterator[Bar]:
        if not self.terms.policy.optional(TENANT_NOTICE_DAYS, self.day):
            return
        served = [each for each in case.follow_ups(notice, NoticeKind.TENANT) if case.delivered(each)]
        for premises in dict.fromkeys(service.premises for service in services if service.premises.has_tenant):
            tenant = f"The tenant at {premises.street}"
            deadline = max((each.deadline_date for each in served if each.premises_id == premises.pk), default=None)
            if deadline is None:
                yield Bar(Reason.TENANT_NOTICE, f"{tenant} has not been given notice.")
            elif self.day <= deadline:
                yield Bar(Reason.TENANT_NOTICE, f"{tenant} has through {long_date(deadline)}.")

    def _day(self) -> Iterator[Bar]:
        if sort := self.terms.why_not_on(self.day):
            yield Bar(Reason.DAY, f"Nobody is disconnected on {sort}.")

    def _hour(self, service: Service, at: time | None, *, unpaid: bool) -> Iterator[Bar]:
        hours = self.terms.hours(service.schedule.commodity, self.day, unpaid=unpaid)
        if at is not None and hours and not hours[0] <= at < hours[1]:
            yield Bar(Reason.HOUR, f"Disconnections are made only from {hours[0]:%H:%M} to {hours[1]:%H:%M}.")

    def _heat(self) -> Iterator[Bar]:
        if self.heat.alerts:
            yield Bar(Reason.HEAT, f"There is a heat alert: {self.heat.alerts[0]}.")
        if not self.heat.check:
            yield Bar(Reason.HEAT_UNCHECKED, f"Heat alerts have not been checked on {long_date(self.day)}.")

    def _winter(self, case: Case, services: list[Service]) -> Iterator[Bar]:
        if not any(service.schedule.commodity == Commodity.ELECTRIC for service in services):
            return
        for claim in case.winter_claims:
            if claim.season_start_date <= self.day <= claim.season_last_date and not claim.in_default:
                yield Bar(Reason.WINTER, f"The winter moratorium holds through {long_date(claim.season_last_date)}.")

    def _holds(self, case: Case) -> Iterator[Bar]:
        if case.medical_holds and self.day <= (last_date := case.medical_holds[-1].last_date):
            yield Bar(Reason.MEDICAL, f"A medical hold runs through {long_date(last_date)}.")
        for dispute in case.disputes:
            if dispute.is_open:
                yield Bar(Reason.DISPUTE, f"The dispute of {long_date(dispute.date)} has not been settled.")
            elif dispute.decided_date and self.day <= dispute.decided_date:
                yield Bar(Reason.DISPUTE, "Nobody is disconnected on the day that their dispute is decided.")
        if arrangement := case.arrangement:
            yield Bar(Reason.ARRANGEMENT, f"The payment arrangement of {long_date(arrangement.date)} is being kept.")
        if case.pledge:
            yield Bar(Reason.PLEDGE, case.pledge)


def _precedence(verdict: Verdict) -> tuple[bool, bool, int]:
    """Of several notices: one that can be acted on, or else one that has not expired, and then the latest."""
    assert verdict.notice is not None
    return not verdict.allowed, Reason.NOTICE_EXPIRED in verdict.reasons, -verdict.notice.date.toordinal()
