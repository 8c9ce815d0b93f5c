from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from core.models.audit import AuditEntry
from core.models.closures import Closure
from core.money import usd
from rates.drafts import copy_version
from rates.models.policy import CityTax, Fee, PolicyValue
from rates.models.schedules import Schedule
from rates.models.versions import ScheduleVersion
from rates.policy import Policy
from rates.review import fingerprint, review_url
from rates.tariffs import RateBook
from rates.utility import EMAIL
from tests.rates.tariffs import amounts, priced

TODAY, NEW_YEAR = date(2026, 6, 30), date(2027, 1, 1)
LISTS = ("schedule", "scheduleversion", "fee", "citytax", "policyvalue", "watersystem")


@pytest.fixture
def manager(client_as, set_today):
    set_today(TODAY)
    return client_as("manager")


def page(name, *args):
    return reverse(f"admin:rates_{name}", args=args)


def typed_in(response):
    """What a browser would send back from a draft's page, untouched."""
    table = response.context["inline_admin_formsets"][0].formset
    forms = (response.context["adminform"].form, table.management_form, *table)
    return {field.html_name: field.value() for form in forms for field in form if field.value() is not None}


@pytest.mark.parametrize("role", ["manager", "auditor"])
def test_every_page_opens_and_only_a_manager_gets_forms(iliad, client_as, role):
    client, published = client_as(role), ScheduleVersion.objects.first()
    draft = copy_version(published, NEW_YEAR)
    for name in LISTS:
        assert client.get(page(f"{name}_changelist"), {"export": "csv"}).status_code == 200
        for record in client.get(page(f"{name}_changelist")).context["table"].data[:1]:
            assert client.get(page(f"{name}_change", record.pk)).status_code == 200
    assert client.get("/admin/").status_code == 200
    assert ("Save the draft" in client.get(draft.get_absolute_url()).text) == (role == "manager")
    assert ('name="resolution"' in client.get(review_url([draft])).text) == (role == "manager")
    for url in (
        page("scheduleversion_raise"),
        page("scheduleversion_copy", published.pk),
        page("scheduleversion_withdraw", published.pk),
        page("scheduleversion_first", published.schedule_id),
        review_url([draft]),
    ):
        assert client.post(url).status_code == (200 if role == "manager" else 403)
    assert client.post(published.get_absolute_url()).status_code == 403


def test_a_manager_enters_missing_rates_and_publishes_them(klickitat, manager):
    draft = ScheduleVersion.objects.get(schedule__code="W")
    assert draft.get_absolute_url() in manager.get(reverse("rates:to-enter")).text
    assert "still to be entered: Monthly fee; Water usage" in manager.get(review_url([draft])).text
    typed = typed_in(manager.get(draft.get_absolute_url()))
    refused = manager.post(draft.get_absolute_url(), {**typed, "charges-0-price": "lots", "last_date": "2001-01-01"})
    assert "Price: Enter a number." in refused.text
    assert "The last day comes before the first." in refused.text
    manager.post(draft.get_absolute_url(), {**typed, "charges-0-price": "$40", "charges-1-price": "2.5"})
    draft.refresh_from_db()
    manager.post(review_url([draft]), {"resolution": "Resolution 9", "reviewed": fingerprint([draft])})
    assert amounts(priced(RateBook().find("W"), usage=3000, meter_size="1")) == "100.00 7.50"
    assert AuditEntry.objects.filter(actor="manager", changes__has_key="resolution").exists()


def test_raising_drafts_and_a_draft_may_be_deleted(iliad, manager):
    chosen = list(Schedule.objects.filter(code__in=["3", "13"]).values_list("pk", flat=True))
    typed = {"percent": "5", "start_date": NEW_YEAR, "schedules": chosen}
    assert "$42.00 a month" in manager.post(page("scheduleversion_raise"), typed, follow=True).text
    assert "already has a version" in manager.post(page("scheduleversion_raise"), typed).text
    draft = ScheduleVersion.objects.filter(published_at=None).first()
    assert "Delete the rate version" in manager.get(page("scheduleversion_delete", draft.pk)).text
    manager.post(page("scheduleversion_delete", draft.pk), {"post": "yes"})
    assert ScheduleVersion.objects.filter(published_at=None).count() == 1


def test_a_contract_gets_its_own_schedule_from_another(iliad, manager):
    typed = {"name": "Mill", "commodity": "water", "customer_class": "industrial", "metering": "required"}
    typed["cycle_months"] = 1
    assert "Another schedule has this code" in manager.post(page("schedule_add"), {**typed, "code": "1a"}).text
    first = manager.post(page("schedule_add"), {**typed, "code": "MILL", "unit": "cubic feet"}).url
    like = ScheduleVersion.objects.get(schedule__code="1B")
    manager.post(first, {"start_date": NEW_YEAR, "citation": "Contract 4", "like": like.pk})
    assert ScheduleVersion.objects.get(schedule__code="MILL").charges.count() == like.charges.count()


def test_a_fee_in_force_changes_only_from_a_new_date(iliad, manager):
    fee = Fee.objects.get(code="reconnection")
    typed = {"name": fee.name, "amount": "35", "citation": "Filing 2", "start_date": NEW_YEAR}
    change = f"{page('fee_add')}?after={fee.pk}"
    assert manager.post(page("fee_change", fee.pk), typed).status_code == 403
    assert manager.post(page("fee_delete", fee.pk), {"post": "yes"}).status_code == 403
    assert "not rewritten" in manager.post(change, {**typed, "start_date": "2026-06-29"}).text
    assert "cannot be negative" in manager.post(change, {**typed, "amount": "-1"}).text
    assert "such a fee already" in manager.post(page("fee_add"), typed).text
    manager.post(change, typed)
    assert "already starts" in manager.post(change, typed).text
    assert [Policy().fee_amount("reconnection", day) for day in (TODAY, NEW_YEAR)] == [usd(20), usd(35)]


def test_a_blank_figure_is_filled_in_once(klickitat, manager):
    fee = Fee.objects.get(code="facility-charge")
    typed = {"name": fee.name, "amount": "2,900", "citation": "Summary", "start_date": fee.start_date}
    assert manager.post(f"{page('fee_change', fee.pk)}?to_enter", typed).url == reverse("rates:to-enter")
    assert Policy().fee_amount("facility-charge", TODAY) == usd(2900)
    assert manager.post(page("fee_change", fee.pk), typed).status_code == 403


def test_a_setting_is_checked_by_its_own_parser(klickitat, manager):
    chart = PolicyValue.objects.get(key="meter_equivalents")
    change, typed = f"{page('policyvalue_add')}?after={chart.pk}", {"start_date": NEW_YEAR, "citation": "Resolution 3"}
    assert "Write each on its own line" in manager.post(change, {**typed, "value": "1 is 2"}).text
    manager.post(change, {**typed, "value": "5/8 = 1\r\n1 = 3"})
    assert PolicyValue.objects.get(key=chart.key, start_date=NEW_YEAR).value == "5/8 = 1\n1 = 3"
    manager.post(f"{page('policyvalue_add')}?key={EMAIL.key}", {**typed, "value": "water@example.com"})
    assert Policy().get(EMAIL, NEW_YEAR) == "water@example.com"


def test_city_taxes_and_closures_are_added(installed, manager):
    typed = {"city": "Newport", "percent": "6", "start_date": "2026-06-01", "citation": "Ordinance 5"}
    assert "from 0 to 100" in manager.post(page("citytax_add"), {**typed, "percent": "600"}).text
    manager.post(page("citytax_add"), typed)
    assert "already starts" in manager.post(page("citytax_add"), {**typed, "city": "NEWPORT"}).text
    assert CityTax.objects.get().percent == Decimal(6)
    manager.post(reverse("admin:core_closure_add"), {"date": "2026-12-24", "reason": "Inventory"})
    assert Closure.objects.get().reason in manager.get(reverse("admin:core_closure_changelist")).text
