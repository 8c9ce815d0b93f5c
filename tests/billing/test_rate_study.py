from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from accounts.models.meters import PastUsage
from billing.models.rate_studies import RateStudy
from billing.rate_study.findings import findings, spread
from billing.rate_study.repricing import CannotStudy, resume_studies, start_study, study_services
from billing.runs import finish, start_drafting, start_posting
from core.periods import add_months
from rates.drafts import copy_version
from rates.models.versions import ScheduleVersion
from rates.review import review_url
from tests import make

TODAY, NEW_YEAR = date(2026, 6, 15), date(2027, 1, 1)


def draft(code, percent=10):
    return copy_version(
        ScheduleVersion.objects.filter(schedule__code=code).last(), NEW_YEAR, raise_percent=Decimal(percent)
    )


def with_history(code, usage, months=14, **registers):
    service, ends = make.service(code), [add_months(date(2026, 5, 29), -back) for back in range(months)]
    PastUsage.objects.bulk_create(
        PastUsage(service=service, start_date=add_months(end, -1), end_date=end, usage=usage, **registers)
        for end in ends
    )
    return service


@pytest.fixture
def studied(pend_oreille, django_capture_on_commit_callbacks):
    def run(*drafts, today=TODAY):
        with django_capture_on_commit_callbacks(execute=True):
            return start_study(drafts, today)

    return run


def test_twelve_months_are_repriced_even_where_no_rates_were_on_file(studied):
    small, large = with_history("11", 500), with_history("11", 2000)
    make.service("L-90LED", fixtures=2)
    make.service("11")
    with_history("15", 900)
    found = findings(studied(draft("11"), draft("L-90LED")))
    assert [(each.code, each.services, each.old, each.change) for each in found.schedules] == [
        ("11", 2, Decimal("2832.00"), Decimal("283.20")),
        ("L-90LED", 1, Decimal("168.00"), Decimal("16.80")),
    ]
    assert [each.id for each in found.by_dollars[:2]] == [large.account_id, small.account_id]
    assert found.left_out == [("It has no usage on file for these months.", 1)]
    assert sum(bar.value for bar in found.bars) == 3


def test_an_estimate_gives_way_to_the_read_that_followed_it(studied):
    home = make.service("11", billed_through="2026-05-31")
    for day, read in (("2026-06-30", 900), ("2026-07-31", None), ("2026-08-31", 1500)):
        if read:
            make.read(home, day, read)
        finish(start_posting(finish(start_drafting(make.day(day))), make.day(day), with_documents=False))
    result = studied(draft("11"), today=date(2026, 9, 5)).results.get()
    assert (result.months, result.old.amount) == (3, 3 * Decimal("35.50") + 1500 * Decimal("0.066"))


def test_the_ratchet_looks_back_before_the_year_but_not_at_an_excluded_peak(studied):
    mill, raised = with_history("27", 0, kw=100), draft("27")
    mill.past_usage.filter(end_date="2025-05-29").update(kw=1000)
    assert studied(raised).results.get().old.amount == 12 * 255 + (11 * 800 + 100) * Decimal("5.25")
    mill.past_usage.filter(kw=1000).update(peak_excluded=True)
    assert studied(raised).results.get().old.amount == 12 * 255 + 12 * 100 * Decimal("5.25")


def test_a_chunk_may_be_repeated_and_makes_a_fixed_number_of_queries(pend_oreille):
    ids, counts = [with_history("11", 500, months=2).pk for _ in range(5)], []
    study = start_study([draft("11")], TODAY)
    for chunk in (ids[:1], ids):
        with CaptureQueriesContext(connection) as queries:
            study_services(study.pk, chunk)
        counts.append(len(queries))
    assert (study.results.count(), counts[0]) == (5, counts[1])


def test_a_study_stops_and_says_so_when_its_draft_changes(pend_oreille, client_as):
    home, raised, manager = with_history("11", 500), draft("11"), client_as("manager")
    study = start_study([raised], TODAY)
    assert "Priced 0 of 1" in manager.get(study.get_absolute_url()).text
    raised.charges.update(price=1)
    study_services(study.pk, [home.pk])
    assert (RateStudy.objects.get().outdated, study.results.count()) == (True, 0)
    assert "Figures have changed since" in manager.get(review_url([raised])).text
    with pytest.raises(CannotStudy, match="same schedule"):
        start_study([raised, draft("11")], TODAY)


def test_every_service_exports(studied, client_as):
    home = with_history("11", 1000)
    url = reverse("billing:rate-study-results", args=[studied(draft("11")).pk])
    exported = b"".join(client_as("auditor").get(url, {"export": "csv"}).streaming_content).decode()
    assert f"{home.account.number},Pat Sample,11,12,1218.00,1339.80,121.80,10.0," in exported


def test_an_outlier_does_not_flatten_the_chart():
    bars = spread([Decimal("4.2")] * 60 + [Decimal("5.1")] * 39 + [Decimal(400)])
    assert [(bar.label, bar.value) for bar in bars if bar.value] == [
        ("4 to 4.5%", 60),
        ("5 to 5.5%", 39),
        ("5.5% up", 1),
    ]


def test_a_study_whose_tasks_were_lost_is_taken_up_again(pend_oreille):
    first, _ = with_history("11", 1000), with_history("11", 500)
    study = start_study([draft("11")], TODAY)
    study_services(study.pk, [first.pk])
    resume_studies()
    assert study.results.count() == 1

    RateStudy.objects.update(created_at=study.created_at - timedelta(minutes=11))
    resume_studies()
    assert study.results.count() == RateStudy.objects.get().service_count == 2
