"""Prices a run's old bills with the code that drafts real ones."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone

from billing.drafting.drafts import BEFORE_TAX, Draft, Measured, Occasion, ServiceDraft
from billing.drafting.history import History
from billing.drafting.pricing import add_city_tax, price_service
from billing.drafting.records import ServiceRecord, load_records
from billing.models.bills import Basis, BillKind
from billing.models.parallel import Finding, OldBill, ParallelRun
from billing.parallel.causes import Priced, likely_cause
from billing.parallel.patterns import Gap, shared_causes
from core.batches import batches
from core.models.audit import audit
from core.money import usd
from core.periods import month_of, months_between
from core.refusals import Refusal
from rates.models.schedules import Commodity, Schedule
from rates.pricing.tariff import Tariff
from rates.pricing.values import Quantities

_ACCOUNTS_AT_ONCE = 500
_DAYS_IN_A_MONTH = Decimal("30.4375")
_RESULTS = ("schedule", "new", "difference", "finding", "explanation", "lines")


class _Drafted(NamedTuple):
    bill: OldBill
    draft: ServiceDraft


@transaction.atomic
def reprice(run: ParallelRun) -> None:
    """With the rates and the services as they now are."""
    ParallelRun.objects.select_for_update().get(pk=run.pk)
    pricer = _Pricer(run)
    accounts = list(run.bills.order_by("service__account").values_list("service__account", flat=True).distinct())
    gaps = [gap for some in batches(accounts, _ACCOUNTS_AT_ONCE) for gap in pricer.compare(some)]
    for (finding, explanation), ids in shared_causes(gaps).items():
        for some in batches(ids, 5000):
            OldBill.objects.filter(pk__in=some).update(finding=finding, explanation=explanation)
    run.priced_at = timezone.now()
    run.save()
    audit(f"Priced the {_named(run)}")


@transaction.atomic
def discard(run: ParallelRun) -> None:
    audit(f"Discarded the {_named(run)}")
    run.delete()


def _named(run: ParallelRun) -> str:
    return f"parallel run for {run.month:%B %Y}"


class _Pricer:
    def __init__(self, run: ParallelRun) -> None:
        self.run = run
        self.occasion = Occasion(BillKind.REGULAR, month_of(run.month).last_day, run.month)
        self.schedules = list(Schedule.objects.filter(vendor_billed=False))

    def compare(self, account_ids: Sequence[int]) -> Iterator[Gap]:
        """Store each bill's result, and give the differences that are still to be explained."""
        bills = list(self.run.bills.filter(service__account__in=account_ids).order_by("pk"))
        through = max(bill.end_date for bill in bills)
        # Each old bill stands alone, whatever Meterbook has billed since.
        records = {each.service.pk: replace(each, previous=None) for each in load_records(account_ids, through)}
        history = History(list(records.values()), self.occasion)
        for bill, draft in self._draft(bills, records, history):
            priced = self._taxed(draft, history)
            bill.new, bill.difference = usd(priced.total), usd(priced.total) - bill.old
            bill.lines = [[str(value) for value in line] for line in priced.lines]
            bill.finding, bill.explanation = likely_cause(bill.old.amount, priced, self._others(bill, draft))
            if bill.finding == Finding.UNEXPLAINED:
                gap = (bill.old.amount - priced.total) / priced.markup
                yield Gap(bill.pk, bill.schedule_id, priced.tariff.unit, bill.usage, gap)
        OldBill.objects.bulk_create(bills, update_conflicts=True, unique_fields=["id"], update_fields=_RESULTS)

    def _draft(self, bills: list[OldBill], records: dict[int, ServiceRecord], history: History) -> list[_Drafted]:
        drafted, accounts = [], dict[int, Draft]()
        for bill in bills:
            try:
                if (record := records.get(bill.service_id)) is None:
                    raise Refusal("The service began after this period.")
                bill.schedule_id = record.service.schedule_id
                draft = price_service(record, _measured(bill, record), self.occasion, history)
            except Refusal as refusal:
                bill.new = bill.difference = None
                bill.finding, bill.explanation, bill.lines = Finding.UNPRICED, str(refusal), []
                continue
            accounts.setdefault(draft.service.account_id, Draft(draft.service.account_id)).services.append(draft)
            drafted.append(_Drafted(bill, draft))
        for amend in BEFORE_TAX:
            amend(list(accounts.values()), self.occasion)
        return drafted

    def _taxed(self, draft: ServiceDraft, history: History) -> Priced:
        service, measured = draft.service, draft.measured
        untaxed, tariff = len(draft.lines), self.occasion.rates.tariff(service.schedule_id)
        add_city_tax(draft, self.occasion)
        tax = self.occasion.policy.city_tax(service.premises.city, measured.period.last_day)
        share = (tax.percent or 0) / Decimal(100) if tax else Decimal(0)
        is_taxed = len(draft.lines) > untaxed
        escapes = not is_taxed and service.schedule.commodity in (Commodity.ELECTRIC, Commodity.LIGHTING)
        ratchet = tariff.ratchet_months(measured.period)
        quantities = Quantities(
            usage=measured.usage,
            kw=measured.kw,
            kvarh=measured.kvarh,
            prior_peak_kw=history.prior_peak(draft.record, measured.period, ratchet) if ratchet else None,
            partial=measured.partial,
            months=measured.months,
            cycles=measured.months,
            **service.priced_attributes(),
        )
        return Priced(tariff, measured.period, quantities, draft.lines, share * is_taxed, share * escapes)

    def _others(self, bill: OldBill, draft: ServiceDraft) -> Iterator[Tariff]:
        """The schedules of the same kind, beginning with the one that the old bill names."""
        own = draft.service.schedule
        for other in sorted(self.schedules, key=lambda each: each.code.upper() != bill.old_rate.upper()):
            if other != own and (other.commodity, other.unit) == (own.commodity, own.unit):
                yield self.occasion.rates.tariff(other.pk)


def _measured(bill: OldBill, record: ServiceRecord) -> Measured:
    service, period = record.service, bill.period
    opens_or_closes = period.start == service.start_date or period.end == service.end_date
    spanned = min(months_between(period.start, period.end), round(period.days / _DAYS_IN_A_MONTH))
    months = bill.months or (1 if service.schedule.billing_month else max(spanned, 1))
    return Measured(
        Basis.UNMETERED if bill.usage is None else Basis.ACTUAL,
        period,
        partial=opens_or_closes if bill.partial is None else bill.partial,
        months=months,
        cycles=months,
        span_usage=bill.usage or Decimal(0),
        usage=bill.usage,
        kw=bill.kw,
        kvarh=bill.kvarh,
    )
