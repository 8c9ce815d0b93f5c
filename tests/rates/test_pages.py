from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from core.money import usd
from rates.models.policy import CityTax
from rates.models.schedules import Schedule
from rates.models.vendor_totals import VendorTotal
from rates.vendor_totals import BadVendorTotal, record_vendor_total
from tests.paper import text_of


def test_rate_check_explains_each_line_and_adds_a_city_tax(pend_oreille, client_as):
    CityTax.objects.create(city="Newport", percent=6, citation="Ordinance 5")
    asked = {"schedule": Schedule.objects.get(code="11").pk, "start": "2026-06-01", "end": "2026-07-01", "usage": 1000}
    client, url = client_as("csr"), reverse("rates:check")
    shown = client.get(url, {**asked, "city": "Newport"}).text
    assert all(text in shown for text in ("1,000 kWh", "$0.066", "App. C, Schedule 11", "$6.09", "$107.59"))
    assert "must end after it starts" in client.get(url, {**asked, "end": "2026-05-01"}).text
    assert client.get(url, {**asked, "usage": "1e99", "schedule": "x"}).context["result"] is None


def test_the_rate_book_prints_the_rates_of_its_day(iliad, client_as):
    pdf = client_as("csr").get(reverse("rates:book"), {"on": "2017-06-01"}).content
    text = text_of(pdf)
    assert all(each in text for each in ("$47.50 a month", "$5.40 per 100 cubic feet", "5.029%", "Service visit"))
    assert "$44.00" not in text


def test_a_vendors_totals_are_checked_allowing_for_its_rounding(pend_oreille, client_as, set_today):
    today, charger, clerk = set_today("2026-07-06"), Schedule.objects.get(code="51"), client_as("clerk")
    typed = {"schedule": charger.pk, "month": "2026-06-01", "sessions": 40, "usage": "600"}
    for charged, verdict in (("322.20", "Agrees"), ("321.79", "Differs")):
        shown = clerk.post(reverse("rates:vendor-total-add"), {**typed, "charged": charged}, follow=True)
        assert verdict in shown.text
    assert VendorTotal.objects.get().by_tariff == usd(322)
    with pytest.raises(BadVendorTotal, match="has not ended"):
        record_vendor_total(charger, date(2026, 7, 1), sessions=1, usage=Decimal(1), charged=usd(1), today=today)
