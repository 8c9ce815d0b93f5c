"""Drafts a chunk of accounts. One bad account is held, and the rest go on."""

import logging
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from billing.drafting.coverage import cover, is_finished
from billing.drafting.drafts import (
    AFTER_TAX,
    BEFORE_TAX,
    BILLED_ELSEWHERE,
    Draft,
    Held,
    LeftOff,
    Occasion,
    ServiceDraft,
)
from billing.drafting.history import History
from billing.drafting.metering import measure
from billing.drafting.pricing import add_city_tax, price_service
from billing.drafting.records import ServiceRecord, load_records
from billing.drafting.review import doubt, recent_totals
from billing.drafting.totalizing import totalize
from billing.models.runs import HoldKind
from core.refusals import Refusal

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Remedies:
    """What a clerk has decided about held accounts."""

    # Ids of services whose reads are to be passed over.
    to_estimate: Collection[int] = ()
    # Account id: the fingerprint of the draft that was accepted as it stood.
    accepted: Mapping[int, str] = field(default_factory=dict)


NO_REMEDIES = Remedies()


def draft_accounts(account_ids: Sequence[int], occasion: Occasion, remedies: Remedies = NO_REMEDIES) -> list[Draft]:
    """A draft for each account that has a service to answer for."""
    drafts = draft_unreviewed(account_ids, occasion, remedies)
    recent = recent_totals(account_ids)
    for draft in drafts:
        totals = recent[draft.account_id]
        draft.last_total = totals[0] if totals else None
        accepted = remedies.accepted.get(draft.account_id)
        if draft.is_priced and not (accepted and accepted == draft.fingerprint):
            draft.hold = doubt(draft, totals, occasion)
    return drafts


def draft_unreviewed(account_ids: Sequence[int], occasion: Occasion, remedies: Remedies) -> list[Draft]:
    """Without asking whether each looks wrong beside the account's earlier bills."""
    records = [record for record in load_records(account_ids, occasion.through) if not is_finished(record)]
    return draft_services(records, occasion, remedies.to_estimate)


def draft_services(
    records: Sequence[ServiceRecord], occasion: Occasion, to_estimate: Collection[int] = ()
) -> list[Draft]:
    history = History(records, occasion)
    elsewhere = {service_id: why for source in BILLED_ELSEWHERE for service_id, why in source(records, occasion)}
    drafts: dict[int, Draft] = {}
    for record in records:
        service = record.service
        draft = drafts.setdefault(service.account_id, Draft(service.account_id))
        try:
            if service.pk in elsewhere:
                raise LeftOff(elsewhere[service.pk])
            draft.services.append(_draft_service(record, occasion, history, service.pk in to_estimate))
        except LeftOff as why:
            draft.left_off.append(f"{service.schedule.name}: {why}")
        except Exception as error:
            draft.hold = draft.hold or as_hold(error, record)
            draft.unpriced += 1

    for draft in drafts.values():
        if len(draft.services) > 1 and draft.is_priced:
            try:
                totalize(draft.services, occasion, history)
            except Exception as error:
                draft.hold, draft.unpriced = as_hold(error), len(draft.services)
    _amend_and_tax([draft for draft in drafts.values() if draft.is_priced], occasion)
    return list(drafts.values())


def as_hold(error: Exception, record: ServiceRecord | None = None) -> Held:
    service = record.service if record else None
    if isinstance(error, Held):
        return error
    if isinstance(error, Refusal):
        return Held(HoldKind.CANNOT_PRICE, str(error), service)
    log.exception("Could not bill %s", f"service {service.pk}" if service else "an account")
    return Held(HoldKind.FAULT, f"Meterbook could not bill this account ({error!r}). The log has the details.", service)


def _draft_service(record: ServiceRecord, occasion: Occasion, history: History, estimate: bool) -> ServiceDraft:
    coverage = cover(replace(record, reads=[]) if estimate else record, occasion)
    measured = measure(record, coverage, occasion, history, told_to_estimate=estimate)
    return price_service(record, measured, occasion, history)


def _amend_and_tax(priced: Sequence[Draft], occasion: Occasion) -> None:
    for amend in BEFORE_TAX:
        amend(priced, occasion)
    for draft in priced:
        for each in draft.services:
            add_city_tax(each, occasion)
    for amend in AFTER_TAX:
        amend(priced, occasion)
