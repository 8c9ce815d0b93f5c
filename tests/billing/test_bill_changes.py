from django.urls import reverse

from billing.bill_changes import Parts, bill_before, explain
from billing.fees import charge_fee
from core.money import usd
from rates.models.schedules import Schedule
from tests import make
from tests.make import day


def change_on(service, on):
    bill = make.bill_month(on)[service.account_id]
    change = explain(bill_before(bill), bill)
    assert change.parts.total == change.now - change.was
    return change.parts


def june(**options):
    """30 kWh a day for 30 days."""
    service = make.service(**options)
    make.read(service, "2026-06-28", 900)
    make.bill_month("2026-06-30")
    return service


def test_days_daily_usage_and_fees(pend_oreille):
    service = june()
    charge_fee(service.account_id, "field-service", day("2026-07-06"))
    make.read(service, "2026-07-31", 900 + 40 * 33)
    assert change_on(service, "2026-07-31") == Parts(days=usd("5.94"), daily_usage=usd("21.78"), fees=usd(100))


def test_a_change_of_rates_and_a_new_service(pend_oreille):
    service = june()
    service.schedule = Schedule.objects.get(code="14")
    service.save()
    make.service("L-90LED", service.account, billed_through="2026-06-30")
    make.read(service, "2026-07-28", 1800)
    assert change_on(service, "2026-07-31") == Parts(rates=usd("-14.50"), services=usd(7))


def test_catching_up_on_an_estimate(pend_oreille, client_as):
    service = june()
    make.bill_month("2026-07-28")
    make.read(service, "2026-08-27", 900 + 50 * 60)
    assert change_on(service, "2026-08-31") == Parts(daily_usage=usd("39.60"), catch_up=usd("39.60"))

    page = client_as("csr").get(reverse("billing:explain-latest", args=[service.account_id]), follow=True)
    assert "50 a day for 30 days" in page.text
