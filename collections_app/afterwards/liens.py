"""Liens for unpaid community water. A lien belongs to the land, so a sale or a replat does not shake it off."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Q, QuerySet

from accounts.locking import lock_accounts
from accounts.mail.letters import Recipient, send_letter
from accounts.models.documents import Channel, Document
from accounts.models.services import Premises, Service
from accounts.models.work import WorkItem
from accounts.work import finish_work, raise_work
from billing.aging import Standing, age
from billing.models.bills import BilledService
from billing.models.ledger import EntryKind
from collections_app.afterwards.write_offs import written_off
from collections_app.cases import Case, load_case, locked_case
from collections_app.models.debts import Lien
from core.duties import Duty
from core.figures import long_date
from core.models.audit import audit
from core.money import ZERO, Money, dollars, total, usd
from core.refusals import Refusal
from rates.policy import Policy, Setting, words

SYSTEMS = Setting("lien_water_systems", "Water systems whose unpaid charges are liens", words, "Their codes.")


class BadLien(Refusal):
    pass


def secures(service: Service, policy: Policy, on: date) -> bool:
    return service.fund in (policy.optional(SYSTEMS, on) or ())


def payoff_lines(service: Service, standing: Standing) -> list[tuple[date, str, Money]]:
    """The lot's share of each unpaid bill, and the same share overall of the fees. A write-off forgives nothing."""
    kept = [each for each in standing.postings if each.kind != EntryKind.WRITE_OFF]
    debts = age(kept, standing.bills, standing.on).debts
    debts = [debt for debt in debts if debt.kind not in (EntryKind.DONATION, EntryKind.DEPOSIT)]
    whole: dict[int | None, Decimal] = defaultdict(Decimal)
    lots: dict[int | None, Decimal] = defaultdict(Decimal)
    for part in BilledService.objects.filter(bill__in=[debt.bill_id for debt in debts if debt.bill_id]):
        for bill_id in (part.bill_id, None):
            whole[bill_id] += part.total.amount
            lots[bill_id] += part.total.amount if part.service_id == service.pk else 0
    shares = {
        bill_id: min(max(lots[bill_id] / amount, Decimal(0)), Decimal(1)) for bill_id, amount in whole.items() if amount
    }
    lines = [(debt.date, debt.description, usd(debt.unpaid.amount * shares.get(debt.bill_id, 1))) for debt in debts]
    return [line for line in lines if line[2]]


def payoff(service: Service, standing: Standing) -> Money:
    return total(amount for _, _, amount in payoff_lines(service, standing))


@transaction.atomic
def record_lien(service: Service, recording_number: str, recorded: date, today: date) -> Lien:
    case = locked_case(service.account_id, today)
    if not secures(service, Policy(), today):
        raise BadLien("Charges for this service are not a lien on the land.", field="service")
    if standing := service.liens.filter(released_date=None).first():
        raise BadLien(f"{standing} already secures it, with all that has been billed since.", field="service")
    if recorded > today:
        raise BadLien(f"{long_date(recorded)} is in the future.", field="recorded")
    amount = payoff(service, case.standing)
    if not amount or not case.collectible:
        raise BadLien("Nothing is past due and undisputed for this service.", field="service")
    lien = Lien.objects.create(service=service, date=recorded, recording_number=recording_number, amount=amount)
    lien.lots.add(service.premises)
    _write(lien, "recorded", "A lien has been recorded on your property", today, f"lien:{lien.pk}")
    return lien


def neighbors(lien: Lien) -> QuerySet[Premises]:
    """The other lots on its water system."""
    system = Q(water_system__code=lien.service.fund) | Q(services__schedule__water_system__code=lien.service.fund)
    return Premises.objects.filter(system).exclude(liens=lien).distinct().order_by("street")


@transaction.atomic
def extend_to_lot(lien: Lien, lot: Premises) -> None:
    """After a replat, each lot made from the old one carries the lien."""
    _lock_standing(lien)
    lien.lots.add(lot)
    audit(f"Extended {lien} to {lot}", account_id=lien.service.account_id)


def payoff_statement(lien: Lien, asked_by: str, today: date, *, key: str) -> Document:
    lines = payoff_lines(lien.service, load_case(lien.service.account_id, today).standing)
    context = {"lines": lines, "payoff": total(amount for _, _, amount in lines)}
    return _write(lien, "payoff", "Lien payoff statement", today, key, context, to=Recipient(asked_by))


@transaction.atomic
def refer_for_foreclosure(lien: Lien, counsel: str, today: date) -> None:
    _lock_standing(lien)
    case = load_case(lien.service.account_id, today)
    if lien.foreclosure_date:
        raise BadLien(f"It was referred on {long_date(lien.foreclosure_date)}.")
    if case.arrangement or case.open_disputes or not payoff(lien.service, case.standing):
        raise BadLien("A debt that is paid, arranged or in dispute cannot be referred for foreclosure.")
    lien.foreclosure_date, lien.counsel = today, counsel
    lien.save()
    context = {"payoff": payoff(lien.service, case.standing)}
    _write(lien, "foreclosure", "Your lien has been referred for foreclosure", today, f"foreclosure:{lien.pk}", context)


@transaction.atomic
def release_lien(lien: Lien, today: date) -> Document:
    """Returns the release, to be signed and recorded with the county."""
    _lock_standing(lien)
    if (owed := _secured_and_due(lien, load_case(lien.service.account_id, today))) > ZERO:
        raise BadLien(f"{dollars(owed)} is still owed on it.")
    lien.released_date = today
    lien.save()
    finish_work([_work_key(lien)], "Released")
    return _write(lien, "release", "Release of lien", today, release_key(lien))


def flag_if_paid(lien: Lien, case: Case) -> None:
    if not _secured_and_due(lien, case):
        item = WorkItem(key=_work_key(lien), account=case.account, date=case.today, duty=Duty.APPROVE)
        item.title, item.url = f"{lien} is paid: release it", lien.get_absolute_url()
        raise_work([item])


def release_key(lien: Lien) -> str:
    return f"lien-release:{lien.pk}"


def _secured_and_due(lien: Lien, case: Case) -> Money:
    """This month's bill does not hold up a release, or a lot that is billed monthly could seldom have one."""
    current = total(debt.unpaid for debt in case.standing.debts if debt.bill_id and not debt.is_past_due(case.today))
    behind = case.standing.owed + written_off(case.standing) > current
    return payoff(lien.service, case.standing) if behind else ZERO


def _work_key(lien: Lien) -> str:
    return f"lien-paid:{lien.pk}"


def _lock_standing(lien: Lien) -> None:
    lock_accounts([lien.service.account_id])
    lien.refresh_from_db()
    if lien.released_date:
        raise BadLien(f"It was released on {long_date(lien.released_date)}.")


def _write(
    lien: Lien,
    step: str,
    title: str,
    today: date,
    key: str,
    context: Mapping[str, object] | None = None,
    to: Recipient | None = None,
) -> Document:
    """To the customer by mail, unless it is for someone else, to whom staff hand it."""
    return send_letter(
        lien.service.account,
        "documents/lien.html",
        {"lien": lien, "step": step, **(context or {})},
        kind="lien",
        title=title,
        on=today,
        key=key,
        channel=Channel.KEPT if to else Channel.PAPER,
        to=to,
    )
