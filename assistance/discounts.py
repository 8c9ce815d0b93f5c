"""The senior and veteran discounts: granting one, its line on the bill, and its end."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet

from accounts.models.customers import Account
from accounts.models.work import WorkItem
from accounts.work import finish_work, raise_work
from assistance import terms
from assistance.eligibility import Applicant, finding, home_held_by, homes
from assistance.enrolling import end, enroll
from assistance.letters import write
from assistance.models.enrollments import DISCOUNTS, Enrollment
from billing.drafting.drafts import Draft, Occasion, ServiceDraft
from billing.models.bills import BilledService
from core.figures import long_date
from core.money import cents, dollars
from core.periods import DAY
from rates.models.schedules import Commodity, CustomerClass
from rates.policy import Policy
from rates.pricing.values import Line, LineKind

_DISCOUNTED = (Commodity.ELECTRIC, Commodity.WATER)


@transaction.atomic
def grant_discount(applicant: Applicant, program: str) -> Enrollment:
    finding(applicant, program).insist()
    household, today = applicant.household, applicant.today
    enrollment = Enrollment(account=applicant.account, customer=household.applicant, program=program, start_date=today)
    enrollment.renewal_date = household.renewal_date
    enroll(enrollment, today)
    amount = dollars(applicant.policy.get(terms.DISCOUNT, today))
    paragraphs = [
        f"Your application is approved. We will take {amount} a month off your bill, on a line of its own.",
        f"The discount moves with you. To keep it, confirm your income again by {long_date(household.renewal_date)}.",
    ]
    write(applicant.account, enrollment.get_program_display(), paragraphs, today, f"discount:{enrollment.pk}")
    return enrollment


def review_discount(applicant: Applicant) -> None:
    """After a new certification: renew the applicant's discount, or end it if they no longer qualify."""
    enrollment = applicant.household.applicant.enrollments.current().filter(program__in=DISCOUNTS).first()
    if enrollment is None or enrollment.account != applicant.account:
        return
    found = finding(applicant, enrollment.program)
    if found.unmet:
        _end_with_letter(enrollment, applicant.today, " ".join(found.unmet))
    elif found.qualifies:
        finish_work([_renewal_key(enrollment)], "Renewed.")
        enrollment.renewal_date = applicant.household.renewal_date
        enrollment.save()


def add_discounts(drafts: Sequence[Draft], occasion: Occasion) -> None:
    enrolled = _by_account(Enrollment.objects.filter(account__in=[each.account_id for each in drafts]))
    for draft in drafts:
        for enrollment in enrolled[draft.account_id]:
            eligible = [each for each in draft.services if _takes_discount(each, enrollment)]
            if eligible and not any(line.kind == LineKind.DISCOUNT for line in draft.all_lines):
                # Electric comes before water, and a home before its secondary meter.
                chosen = min(eligible, key=lambda each: (each.service.schedule.commodity, -_fixed_charge(each)))
                chosen.lines.append(_discount_line(chosen, enrollment, occasion))


def follow_moves(today: date) -> int:
    """Carry a discount to the account on which its customer now has a home."""
    moved = 0
    for old in (
        Enrollment.objects.current().filter(program__in=DISCOUNTS).exclude(account__in=homes().values("account"))
    ):
        if home := home_held_by(old.customer_id):
            _move(old, home.account, home.start_date, today)
            moved += 1
    return moved


def ask_for_renewals(today: date) -> int:
    """Write ahead of the day, and end a discount only after that notice has had its full time."""
    enrollments = Enrollment.objects.current().filter(program__in=DISCOUNTS).select_related("account__customer")
    if not enrollments.exists():
        return 0
    notice = timedelta(Policy().get(terms.RENEWAL_NOTICE_DAYS, today))
    due = {_renewal_key(each): each for each in enrollments.filter(renewal_date__lte=today + notice)}
    asked = dict(WorkItem.objects.filter(key__in=due).values_list("key", "date"))
    done = 0
    for key, enrollment in due.items():
        last_day = max(enrollment.renewal_date or today, asked.get(key, today) + notice)
        if key not in asked:
            _ask_to_renew(enrollment, last_day, today)
        elif today > last_day:
            _end_with_letter(enrollment, today, "The household's income was not confirmed in time.")
        done += key not in asked or today > last_day
    return done


def missing_discounts() -> Iterator[str]:
    enrolled = _by_account(Enrollment.objects.all())
    parts = BilledService.objects.standing().filter(
        bill__account__in=Enrollment.objects.filter(program__in=DISCOUNTS).values("account"),
        schedule__customer_class=CustomerClass.RESIDENTIAL,
        commodity__in=_DISCOUNTED,
        lines__kind=LineKind.FIXED,
        lines__amount__gt=0,
    )
    lacking = {
        part.bill: enrollment
        for part in parts.exclude(bill__lines__kind=LineKind.DISCOUNT).select_related("bill")
        for enrollment in enrolled[part.bill.account_id]
        if enrollment.overlaps(part.start_date, part.end_date - DAY)
    }
    for bill, enrollment in lacking.items():
        yield f"{bill} lacks its {enrollment.get_program_display().lower()}. Cancel and rebill it."


def _by_account(enrollments: QuerySet[Enrollment]) -> dict[int, list[Enrollment]]:
    found = defaultdict(list)
    for enrollment in enrollments.filter(program__in=DISCOUNTS):
        found[enrollment.account_id].append(enrollment)
    return found


def _fixed_charge(draft: ServiceDraft) -> Decimal:
    return sum((line.amount for line in draft.lines if line.kind == LineKind.FIXED), Decimal(0))


def _takes_discount(draft: ServiceDraft, enrollment: Enrollment) -> bool:
    schedule, period = draft.service.schedule, draft.measured.period
    is_home = schedule.customer_class == CustomerClass.RESIDENTIAL and schedule.commodity in _DISCOUNTED
    return is_home and enrollment.overlaps(period.start, period.last_day) and _fixed_charge(draft) > 0


def _discount_line(draft: ServiceDraft, enrollment: Enrollment, occasion: Occasion) -> Line:
    """Prorated like the availability charge, and never more than it."""
    measured, day = draft.measured, draft.measured.period.last_day
    tariff = occasion.rates.tariff(draft.service.schedule_id)
    share = tariff.monthly_share(measured.period, partial=measured.partial, months=measured.months)
    monthly = occasion.policy.get(terms.DISCOUNT, day).amount
    amount = min(cents(monthly * share.numerator / share.denominator), _fixed_charge(draft))
    name, citation = enrollment.get_program_display(), occasion.policy.citation(terms.DISCOUNT, day)
    if amount == monthly * measured.months:
        return Line(LineKind.DISCOUNT, name, Decimal(measured.months), "month", -monthly, -amount, citation)
    return Line(LineKind.DISCOUNT, f"{name}, part of {dollars(monthly)}", Decimal(1), "", -amount, -amount, citation)


@transaction.atomic
def _move(old: Enrollment, account: Account, moved_in: date, today: date) -> None:
    moved_out = max(filter(None, old.account.services.values_list("end_date", flat=True)), default=today)
    end(old, moved_out, f"Moved to account {account.number}.")
    # Days that a bill has already covered stay as they were billed.
    billed = BilledService.objects.standing().filter(bill__account=account).values_list("end_date", flat=True)
    start = max(moved_in, moved_out, *billed)
    terms_kept = {"customer": old.customer, "program": old.program, "renewal_date": old.renewal_date}
    Enrollment.objects.create(account=account, start_date=start, **terms_kept)


def _renewal_key(enrollment: Enrollment) -> str:
    return f"renew-discount:{enrollment.pk}:{enrollment.renewal_date}"


@transaction.atomic
def _ask_to_renew(enrollment: Enrollment, last_day: date, today: date) -> None:
    key, name, by = _renewal_key(enrollment), enrollment.get_program_display().lower(), long_date(last_day)
    title = f"The {name} ends unless income is certified by {by}"
    raise_work([WorkItem(key=key, account=enrollment.account, date=today, title=title)])
    paragraph = f"To keep your {name}, please send us a signed application and proof of last year's income by {by}."
    write(enrollment.account, "It is time to renew your discount", [paragraph], today, key)


@transaction.atomic
def _end_with_letter(enrollment: Enrollment, today: date, reason: str) -> None:
    end(enrollment, today, reason)
    finish_work([_renewal_key(enrollment)], "The discount ended.")
    ended = f"Your {enrollment.get_program_display().lower()} ended on {long_date(today)}, for this reason:"
    paragraphs = [ended, reason, "You may apply again at any time."]
    write(enrollment.account, "Your discount has ended", paragraphs, today, f"discount-ended:{enrollment.pk}")
