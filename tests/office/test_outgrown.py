from accounts.models.meters import PastUsage
from core.periods import add_months
from core.reports import Asked
from office.outgrown import outgrown
from tests import make

TODAY = make.day("2026-10-30")


def used(code, number, *peaks, average_kw=100, months_ago=0):
    service = make.service(code, make.account(number))
    for ago, kw in enumerate(peaks, months_ago):
        start, end = add_months(TODAY, -ago - 1), add_months(TODAY, -ago)
        usage = average_kw * 24 * (end - start).days
        PastUsage.objects.create(service=service, start_date=start, end_date=end, usage=usage, kw=kw)


def findings():
    return {row[0]: row[-1] for row in outgrown(Asked(TODAY))}


def test_loads_past_their_schedules_limits_are_listed(pend_oreille):
    used("16", "under", 600, average_kw=499)
    used("16", "at", 600, average_kw=500)
    used("16", "long ago", 600, average_kw=900, months_ago=12)
    used("27", "twice", 2001, 2001, 2000, average_kw=1500)
    used("27", "thrice", 2001, 2001, 2001, average_kw=1500)
    used("27", "heavy", 2000, average_kw=2100)
    found = findings()
    assert set(found) == {"at", "thrice", "heavy"}
    assert "passed 2,000 kW in 3 months" in found["thrice"]


def test_irrigation_at_a_low_power_factor_is_listed(pend_oreille):
    for number, kvarh in (("0.85", 6197), ("0.86", 5934)):
        pump = make.service("18", make.account(number), billed_through="2026-03-02")
        pump.installations.update(initial_kvarh=0)
        make.read(pump, "2026-10-28", 10_000, kvarh=kvarh)
    make.bill_month("2026-10-30")
    assert list(findings()) == ["0.85"]
