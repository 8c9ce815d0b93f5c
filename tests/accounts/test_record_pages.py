"""Editing customers, services, meters and reads, and working the queue, through their pages."""

import pytest
from django.urls import reverse

from accounts.models.meters import Read
from accounts.models.work import WorkItem
from core.duties import Duty
from core.models.audit import AuditEntry
from rates.models.schedules import Schedule
from tests import make


@pytest.fixture
def service(pend_oreille, set_today):
    set_today("2026-06-30")
    return make.service("11", make.account("1001", "Rosa Sample", email="rosa@example.com"), last_read=5000)


def url(name, *args):
    return reverse(f"accounts:{name}", args=args)


def fresh(row):
    return type(row).objects.get(pk=row.pk)


def test_changing_details_is_audited_and_losing_the_email_goes_back_to_paper(service, client_as):
    account, csr = service.account, client_as("csr")
    page = url("customer-edit", account.pk)
    assert "with its area code" in csr.post(page, {"name": "Rosa Sample", "phone": "555-0100"}).text
    csr.post(page, {"name": "Rosa Example", "phone": "(509) 555 0100 ext. 7", "email": ""})
    assert (fresh(account).customer.phone, fresh(account).bill_by_email) == ("509-555-0100 x7", False)
    assert "Rosa Sample → Rosa Example" in csr.get(reverse("office:account-changes", args=[account.pk])).text
    delivery = {"street": "PO Box 9", "city": "Usk", "state": "wa", "zip": "99180"}
    assert "email address first" in csr.post(url("delivery-edit", account.pk), {**delivery, "bill_by_email": "on"}).text
    assert fresh(account).street == "1001 Alder St"
    csr.post(url("delivery-edit", account.pk), delivery)
    assert fresh(account).address == "PO Box 9, Usk, WA 99180"


@pytest.mark.parametrize(("role", "cleared"), [("csr", False), ("manager", False), ("general-manager", True)])
def test_only_another_manager_unlinks_a_member_of_staff(service, client_as, staff, role, cleared):
    customer = service.account.customer
    customer.staff_member = staff("manager")
    customer.save()
    client_as(role).post(url("customer-edit", service.account_id), {"name": customer.name, "staff_member": ""})
    assert (fresh(customer).staff_member is None) == cleared


def test_joint_holders_come_and_go(service, client_as):
    account, csr = service.account, client_as("csr")
    page = url("joint-holders", account.pk)
    make.account("2002", "Lee Known")
    for given in ({"name": "Sam New"}, {"name": "Sam New"}, {"known": "2002"}, {"known": "1001"}, {"known": "9"}, {}):
        csr.post(page, given)
    assert [holder.name for holder in account.holders] == ["Rosa Sample", "Sam New", "Lee Known"]
    csr.post(url("joint-holder-remove", account.joint_holders.first().pk), {"reason": "Moved away"})
    assert [holder.name for holder in account.holders] == ["Rosa Sample", "Lee Known"]
    assert AuditEntry.objects.filter(account_id=account.pk, action__contains="Moved away", actor="csr").exists()


def test_a_service_form_asks_for_what_its_schedule_prices_by(service, client_as):
    water, csr = make.service("W-MF-MULTI"), client_as("csr")
    assert list(csr.get(url("service-edit", water.pk)).context["form"].fields) == ["meter_size"]
    assert "not a meter size" in csr.post(url("service-edit", water.pk), {"meter_size": "big"}).text
    csr.post(url("service-edit", water.pk), {"meter_size": '5/8" x 3/4"'})
    assert fresh(water).meter_size == "5/8"


def test_only_a_manager_sets_a_negotiated_price(service, client_as):
    large = make.service("LI")
    for role, price in (("csr", "None"), ("manager", "0.04800000")):
        client_as(role).post(url("service-edit", large.pk), {"forecast_kw": "4,000", "contract_rate": "0.048"})
        assert (fresh(large).forecast_kw, str(fresh(large).contract_rate)) == (4000, price)


def test_premises_change_hands(service, client_as):
    owner = make.account("2002", "Lee Landlord").customer
    address = {"street": "1001 Alder St", "city": "Newport", "state": "WA", "zip": "99156"}
    client_as("csr").post(url("premises-edit", service.pk), {**address, "in_city": "on", "new_owner": "2002"})
    assert (fresh(service.premises).owner, fresh(service.premises).in_city) == (owner, True)


def test_a_manager_records_a_contract(service, client_as):
    mill = make.service("27")
    terms = {"start_date": "2026-01-01", "approved_date": "2025-12-16", "monthly_minimum": "$12,000"}
    manager = client_as("manager")
    assert "$12,000.00" in manager.post(url("contract-add", mill.pk), terms, follow=True).text
    assert "$12,000.00" in manager.get(url("contracts")).text


def test_a_water_meter_is_corrected_without_electric_registers(iliad, client_as):
    water, clerk = make.service("1A", meter_size="5/8"), client_as("clerk")
    wrong = make.read(water, "2026-06-28", 510)
    for page in (url("read-correct", wrong.pk), url("installation-edit", water.installations.get().pk)):
        assert "kVARh" not in clerk.get(page).text
    clerk.post(url("read-correct", wrong.pk), {"date": "2026-06-28", "value": "5100", "reason": "A digit was dropped"})
    assert Read.objects.standing().get().value == 5100


def test_a_read_is_keyed_corrected_and_voided(service, client_as):
    clerk = client_as("clerk")
    for bad, why in (("2026-05-29", "after May 29, 2026"), ("2026-07-01", "in the future")):
        assert why in clerk.post(url("read-add", service.pk), {"date": bad, "value": "5100"}).text
    page = clerk.post(url("read-add", service.pk), {"date": "2026-06-28", "value": "510"}, follow=True)
    assert "below the one before it, 5,000" in page.text
    right = {"date": "2026-06-28", "value": "5,100", "reason": "A digit was dropped"}
    assert clerk.post(f"{url('read-correct', Read.objects.get().pk)}?next=/reports/", right).url == "/reports/"
    read = Read.objects.standing().get()
    assert read.value == 5100
    back = clerk.post(f"{url('read-void', read.pk)}?next=//example.com/", {"reason": "Wrong house"}).url
    assert back == read.meter.get_absolute_url()
    assert not Read.objects.standing().exists()
    assert "A digit was dropped" in clerk.get(service.get_absolute_url()).text


def test_a_sheet_of_reads_is_saved_whole_or_not_at_all(service, client_as):
    clerk = client_as("clerk")
    first, second, third = (each.installation.pk for each in (service, make.service("11"), make.service("16")))
    rows = clerk.get(url("key-reads")).context["form"].rows
    assert [list(row.fields) for row in rows] == [["value"], ["value"], ["value", "kw"]]
    sheet = {"date": "2026-06-29", "shown": [first, second, third], f"{first}-value": "5900", f"{third}-kw": "12"}
    for bad, why in (("1234567", "has 6 dials"), ("lots", "Enter a number"), ("", "required")):
        page = clerk.post(url("key-reads"), {**sheet, f"{third}-value": bad}).text
        assert why in page
        assert 'value="5900"' in page
    assert not Read.objects.exists()
    page = clerk.post(url("key-reads"), {**sheet, f"{third}-value": "800"}, follow=True)
    assert sorted(Read.objects.values_list("value", "kw")) == [(800, 12), (5900, None)]
    assert [row.installation.pk for row in page.context["form"].rows] == [second]
    assert 'value="2026-06-29"' in page.text


def test_a_manager_excludes_an_abnormal_peak(service, client_as):
    read = make.read(make.service("27"), "2026-06-29", 100, kw=2500)
    for _ in range(2):
        client_as("manager").post(url("read-peak", read.pk), {"reason": "Fire pump test", "excluded": "True"})
    assert fresh(read).peak_excluded
    assert AuditEntry.objects.filter(action__contains="Fire pump test", actor="manager").exists()


def test_a_meter_keeps_dials_enough_for_its_reads(service, client_as):
    meter, clerk = service.installation.meter, client_as("clerk")
    assert "more dials than 3" in clerk.post(url("meter-edit", meter.pk), {"number": "E1", "dials": 3}).text
    clerk.post(url("meter-edit", meter.pk), {"number": "E1", "dials": 4})
    assert (fresh(meter).number, fresh(meter).dials) == ("E1", 4)
    page = url("installation-edit", service.installation.pk)
    assert "above zero" in clerk.post(page, {"multiplier": "0", "initial_read": "5000"}).text
    assert "multiplied by 40" in clerk.post(page, {"multiplier": "40", "initial_read": "5000"}, follow=True).text


def test_lists_filter_and_export(service, client_as):
    make.read(service, "2026-06-29", 5900)
    make.charge(make.service("15", make.account("2002")).account, "2026-06-01", "12.50")
    auditor = client_as("auditor")

    def exported(address):
        return auditor.get(f"{address}&export=csv").getvalue().decode().splitlines()[1:]

    [owing] = exported("/accounts/?money=gt")
    assert (owing[:4], owing[-5:]) == ("2002", "12.50")
    assert [row[:4] for row in exported(f"/accounts/?schedule={service.schedule_id}&state=open")] == ["1001"]
    assert len(exported(f"{url('meters')}?q=1001 alder&place=service")) == 1
    assert exported(f"{url('meters')}?place=stock") == []
    assert ",2026-06-29,5900," in exported(f"{url('reads')}?start=2026-06-29&void=False")[0]
    trail = "".join(exported("/audit/?account=2002"))
    assert ("Added account: 2002" in trail, "Added account: 1001" in trail) == (True, False)


def test_work_is_finished_once_by_someone_whose_duty_it_is(service, client_as):
    item = WorkItem.objects.create(key="k", account=service.account, date="2026-06-29", title="Look", duty=Duty.BILL)
    csr, clerk = client_as("csr"), client_as("clerk")
    assert item.get_absolute_url() not in csr.get(url("work")).text
    assert item.get_absolute_url() in csr.get(f"{url('work')}?show=open").text
    assert item.get_absolute_url() in clerk.get("/").text
    assert "Your role may not" in csr.post(url("work-finish", item.pk), {"outcome": "Not mine"}).text
    clerk.post(url("work-finish", item.pk), {"outcome": "Looked"})
    assert "already finished" in clerk.post(url("work-finish", item.pk), {"outcome": "Again"}).text
    assert "Looked (clerk)" in clerk.get(f"{url('work')}?show=done").text


def test_the_audit_trail_names_a_changed_reference(service):
    was, service.schedule = service.schedule, Schedule.objects.get(code="12")
    service.save()
    assert AuditEntry.objects.first().changes == {
        "schedule": [f"{was} (#{was.pk})", f"{service.schedule} (#{service.schedule_id})"]
    }
