"""A home whose water is $2 per 1,000 gallons up to 20,000 and $3 above, and that has had a leak."""

from decimal import Decimal

from accounts.models.meters import PastUsage
from accounts.models.services import Premises
from rates.drafts import draft_version
from rates.models.schedules import Schedule
from rates.models.utility import WaterSystem
from rates.pricing.rows import Basis, Row
from rates.publishing import publish
from rates.samples import fill_sample_figures
from tests import make

LAST_YEAR = (("2025-05-29", "2025-06-27"), ("2025-06-27", "2025-07-28"))


def publish_rates(*more):
    fill_sample_figures(make.day("2026-06-01"))
    schedule = Schedule.objects.create(
        code="H", name="Home water", commodity="water", customer_class="residential", unit="gallons"
    )
    rows = [
        Row("Monthly fee", Basis.MONTH, Decimal(40)),
        Row("Water", Basis.USAGE, Decimal(2), per=1000, up_to=Decimal(20000)),
        Row("Water", Basis.USAGE, Decimal(3), per=1000, over=Decimal(20000)),
    ]
    publish(draft_version(schedule, make.day("2025-01-01"), [*rows, *more], citation="Test rates"), "Test")


def home(last_year=(8000, 8000), used=30000):
    """Read for June 2026, and not yet billed."""
    system = WaterSystem.objects.get(code="sample-hill")
    premises = Premises.objects.create(street="4 Spring Rd", city="Lyle", state="WA", zip="98635", water_system=system)
    service = make.service("H", premises=premises, dials=7)
    for (start, end), usage in zip(LAST_YEAR, last_year, strict=False):
        PastUsage.objects.create(service=service, start_date=start, end_date=end, usage=usage)
    if used:
        make.read(service, "2026-06-27", used)
    return service
