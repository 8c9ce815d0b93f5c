"""Builds the certified households that assistance tests start from."""

from itertools import count

from assistance.certification import certify
from assistance.eligibility import Applicant
from assistance.enrolling import enroll
from assistance.giving.gifts import record_gift
from assistance.models.certifications import Certification
from assistance.models.donations import OneTimeGift
from assistance.models.enrollments import Enrollment
from core.money import usd
from rates.policy import Policy
from tests.make import day

_keys = count()


def certified(account, on="2026-06-10", *, income=20_000, size=1, born=None, **fields):
    household = Certification(
        key=f"test:{next(_keys)}",
        account=account,
        applicant=fields.pop("applicant", account.customer),
        date=day(on),
        household_size=size,
        income=usd(income),
        birth_date=day(born),
        **fields,
    )
    return Applicant(account, certify(household, [], day(on)), Policy(), day(on))


def enrolled(account, program, on="2026-05-01", amount=None, **fields):
    enrollment = Enrollment(account=account, customer=account.customer, program=program, start_date=day(on), **fields)
    enrollment.amount = amount and usd(amount)
    return enroll(enrollment, day(on))


def gift(amount, on="2026-01-05", **fields):
    fields = {"donor": "Sample Club", "reference": "1", **fields}
    return record_gift(OneTimeGift(key=f"test:{next(_keys)}", date=day(on), amount=usd(amount), **fields), day(on))
