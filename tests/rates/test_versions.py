from datetime import date
from decimal import Decimal

import pytest

from core.actor import acting_as
from rates.drafts import BadDraft, copy_version, draft_version, raise_schedules, raised
from rates.models.schedules import Schedule
from rates.models.versions import AlreadyPublished, ChargeRow, ScheduleVersion
from rates.pricing.faults import table_faults
from rates.publishing import CannotPublish, obstacles, publish, withdraw
from rates.review import compare, fingerprint, publish_reviewed
from rates.tariffs import RateBook
from tests import make
from tests.rates.tariffs import amounts, period, priced, row

NEW_YEAR = date(2027, 1, 1)


@pytest.fixture
def current(pend_oreille):
    return ScheduleVersion.objects.filter(schedule__code="11").last()


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([row("usage", 1, over=5)], "nothing prices the first 5"),
        ([row("usage", 1, up_to=5)], "nothing prices what is over 5"),
        ([row("usage", 1, up_to=5), row("usage", 1, over=6)], "between 5 and 6"),
        ([row("usage", 1, up_to=7), row("usage", 1, over=6)], "runs up to 7, but the next starts over 6"),
        ([row("usage", 1, over=6, up_to=6)], "cannot end at 6"),
        ([row("month", 1), row("month", 2)], "twice"),
        ([row("month", 1, meter_sizes="1, 2"), row("month", 2, meter_sizes='2"')], "two prices"),
        ([row("usage", 1, months="1-6"), row("usage", 2, months="8-12")], "leave out these months: 7"),
        ([row("usage", 1, months="summer")], "numbers from 1 to 12"),
        ([row("month", 1, traits="inside")], "Write a condition"),
        ([row("month", 1, up_to=5)], "Only usage and demand"),
        ([row("usage", "0.1234567", per=100)], "decimal places"),
        ([row("power-factor", 1, up_to="0.97")], "needs a demand charge"),
    ],
)
def test_a_faulty_table_is_refused_in_plain_words(rows, words):
    assert words in " ".join(table_faults(rows))


def test_publishing_ends_the_version_before_without_touching_it(current):
    stored = ScheduleVersion.objects.filter(pk=current.pk).values().get()
    draft, straddling = copy_version(current, NEW_YEAR, raise_percent=Decimal(10)), period("2026-12-17", "2027-01-16")
    assert amounts(priced(RateBook().find("11"), straddling, usage=1000)) == "35.50 66.00"
    with acting_as("pat"):
        published = publish(draft, "Resolution 7")
    assert (published.published_by, published.resolution) == ("pat", "Resolution 7")
    assert amounts(priced(RateBook().find("11"), straddling, usage=1000)) == "17.75 19.53 33.00 36.30"
    assert ScheduleVersion.objects.filter(pk=current.pk).values().get() == stored


def test_a_published_version_cannot_be_changed_by_any_route(current):
    charge = current.charges.first()
    attempts = [
        current.save,
        current.delete,
        charge.save,
        charge.delete,
        current.charges.all().delete,
        lambda: current.charges.update(price=1),
        lambda: ScheduleVersion.objects.update(citation=""),
        lambda: ChargeRow.of(current, row("month", 1)).save(),
        lambda: publish(current, "Again"),
    ]
    for attempt in attempts:
        with pytest.raises(AlreadyPublished):
            attempt()


def test_dates_may_narrow_a_gap_in_the_archive_but_not_overlap_or_make_one(current):
    def faults(start, last=None):
        dates = {"start": make.day(start), "last_date": make.day(last)}
        return " ".join(obstacles(draft_version(current.schedule, rows=current.rows(), citation="§1", **dates)))

    assert faults("2008-08-01", "2010-12-31") == faults("2025-01-01") == faults("2027-01-01") == ""
    assert "already starts on February 17, 2026" in faults("2026-02-17")
    assert "in force through July 31, 2008" in faults("2008-07-01")
    assert "next version starts on February 17, 2026" in faults("2025-01-01", "2026-03-01")
    assert "no rates would cover August 1, 2008 to December 31, 2014" in faults("2015-01-01", "2015-12-31")
    assert "before the first" in faults("2027-01-01", "2026-12-01")


def test_a_yearly_charge_is_not_published_on_a_monthly_schedule(current):
    with pytest.raises(CannotPublish, match="every bill"):
        publish(draft_version(current.schedule, NEW_YEAR, [row("year", 252)], citation="§1"), "Resolution 7")


def test_a_version_is_withdrawn_only_before_its_first_day(current):
    published = publish(copy_version(current, NEW_YEAR), "Resolution 7")
    with pytest.raises(CannotPublish, match="come into force"):
        withdraw(published, NEW_YEAR)
    withdraw(published, date(2026, 12, 31))
    assert RateBook().find("11").versions[-1].start == current.start_date


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (row("month", "35.5"), "36.57"),
        (row("usage", "0.066"), "0.068"),
        (row("usage", "0.0055"), "0.00567"),
        (row("usage", 4, per=1000), "4.12"),
        (row("tax", "5.029"), "5.029"),
        (row("watts", 49, up_to=100), "49"),
    ],
)
def test_a_raise_rounds_prices_and_leaves_other_figures(before, after):
    assert raised(before, Decimal(3)).price == Decimal(after)


def test_raising_many_drafts_all_or_none(pend_oreille):
    with pytest.raises(BadDraft, match="Schedule 30 has no rates to raise"):
        raise_schedules(Schedule.objects.filter(code__in=["11", "30"]), Decimal(3), NEW_YEAR)
    assert not ScheduleVersion.objects.filter(published_at=None).exists()


def test_what_is_published_is_what_was_reviewed(current):
    draft = copy_version(current, NEW_YEAR)
    reviewed = fingerprint([draft])
    draft.charges.filter(basis="month").update(price="71")
    assert [pair.change for pair in compare(draft).pairs] == ["+100.0%", ""]
    with pytest.raises(CannotPublish, match="changed after you opened"):
        publish_reviewed([draft], reviewed, "Resolution 7")
    assert not ScheduleVersion.objects.get(pk=draft.pk).is_published
