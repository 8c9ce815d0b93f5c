"""Recording a household's size and income, with the papers that prove them."""

import uuid
from collections.abc import Iterable, Sequence
from datetime import date, timedelta

from django.core.files import File
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import Exists, OuterRef
from django.urls import reverse

from accounts.locking import lock
from accounts.models.customers import Account
from accounts.models.work import WorkItem
from accounts.work import finish_work, raise_work
from assistance.limits import MissingLimits, median_limit, poverty_limit
from assistance.models.certifications import Certification, Evidence
from assistance.models.enrollments import DISCOUNTS, Enrollment
from assistance.terms import CERTIFICATION_MONTHS, LOW_INCOME_PERCENT, RENEWAL_NOTICE_DAYS, WINTER_PERCENT
from core.duties import Duty
from core.figures import long_date
from core.periods import add_months
from core.refusals import Refusal
from rates.policy import Policy

LARGEST_DOCUMENT_MB = 10
# A file is known by how it begins, whatever its name says.
_SIGNATURES = {b"%PDF-": "application/pdf", b"\x89PNG\r\n\x1a\n": "image/png", b"\xff\xd8\xff": "image/jpeg"}


class BadCertification(Refusal):
    pass


def current_certification(account: Account, on: date) -> Certification | None:
    """The latest one of any of the account's holders, on whichever account, unless it has run out."""
    latest = Certification.objects.filter(applicant__in=account.holders, date__lte=on).last()
    return latest if latest and latest.renewal_date >= on else None


@transaction.atomic
def certify(household: Certification, documents: Sequence["File[bytes]"], today: date) -> Certification:
    """Returns the stored one, which after a double click is the first."""
    lock(household.account)
    if first := Certification.objects.filter(key=household.key).first():
        return first
    if household.applicant not in household.account.holders:
        raise BadCertification("The service must be in the applicant's name.", field="applicant")
    if household.date > today:
        raise BadCertification(f"{long_date(household.date)} is in the future.", field="date")
    if household.birth_date and household.birth_date >= household.date:
        raise BadCertification("The date of birth must be before the application.", field="birth_date")
    household.renewal_date = add_months(household.date, Policy().get(CERTIFICATION_MONTHS, today))
    if household.renewal_date < today:
        raise BadCertification("This application is too old. Ask for a new one.", field="date")
    earlier = household.applicant.certifications.values_list("pk", flat=True)
    finish_work([f"renew-certification:{pk}" for pk in earlier], "Renewed.")
    household.save()
    attach(household, documents)
    ask_for_missing_limits(household.income_year, today)
    return household


def attach(household: Certification, documents: Iterable["File[bytes]"]) -> None:
    for document, content_type in [(each, _content_type(each)) for each in documents]:
        stored = default_storage.save(f"income/{uuid.uuid4()}", document)
        name = (document.name or "Document")[-200:]
        Evidence.objects.create(certification=household, name=name, content_type=content_type, file=stored)


def ask_for_renewals(today: date) -> int:
    """A work item for each certification that is about to run out. A discount's holder is also written to."""
    soon = today + timedelta(Policy().get(RENEWAL_NOTICE_DAYS, today))
    newer = Certification.objects.filter(applicant=OuterRef("applicant"), renewal_date__gt=OuterRef("renewal_date"))
    discounted = Enrollment.objects.current().filter(program__in=DISCOUNTS).values("customer")
    due = Certification.objects.filter(~Exists(newer), renewal_date__range=(today, soon), account__closed_date=None)
    items = [
        WorkItem(
            key=f"renew-certification:{each.pk}",
            account_id=each.account_id,
            date=today,
            title=f"The income certification runs out on {long_date(each.renewal_date)}",
            duty=Duty.CONFIDENTIAL,
        )
        for each in due.exclude(applicant__in=discounted)
    ]
    return raise_work(items)


def ask_for_missing_limits(year: int, today: date) -> int:
    """Raise a work item if a table that this utility's programs need lacks the year."""
    policy, key = Policy(), f"income-limits:{year}"
    low_income = policy.optional(LOW_INCOME_PERCENT, today)
    try:
        if percent := low_income or policy.optional(WINTER_PERCENT, today):
            poverty_limit(year, 1, percent)
        if low_income:
            median_limit(year, 1)
    except MissingLimits as missing:
        item = WorkItem(key=key, date=today, title=f"Enter the income limits for {year}", detail=str(missing))
        item.duty, item.url = Duty.RATES, reverse("admin:assistance_povertyguideline_changelist")
        raise_work([item])
        return 1
    finish_work([key], "The limits are in.")
    return 0


def _content_type(document: "File[bytes]") -> str:
    if document.size > LARGEST_DOCUMENT_MB * 1024 * 1024:
        raise BadCertification(f"{document.name} is larger than {LARGEST_DOCUMENT_MB} MB.", field="documents")
    start = document.read(8)
    document.seek(0)
    for signature, content_type in _SIGNATURES.items():
        if start.startswith(signature):
            return content_type
    raise BadCertification(f"{document.name} is not a PDF, PNG or JPEG file.", field="documents")
