from itertools import count

import pytest
from django.urls import reverse

from accounts.cross_connection.assemblies import add_assembly, record_test, remove_assembly
from accounts.cross_connection.deadlines import advance_deadlines
from accounts.cross_connection.requirements import Kind, allow_more_time, close_by_hand, give_notice, require
from accounts.cross_connection.surveys import arrange_visit, record_survey, send_surveys
from accounts.cross_connection.terms import BadRequirement
from accounts.models import cross_connection as models
from accounts.models.cross_connection import Assembly, AssemblyTest, HighHazard, Requirement, Survey
from accounts.models.documents import Document
from accounts.models.services import Disconnection
from accounts.models.work import WorkItem
from accounts.order_terms import start_of
from billing.models.ledger import LedgerEntry
from billing.water_visits import NoVisitCharge, charge_for_no_access
from collections_app.models.notices import Notice
from core.money import usd
from office.daily import run_daily
from rates.models.policy import PolicyValue
from rates.samples import fill_sample_figures
from tests import make
from tests.make import day
from tests.moving import balance, move_in

_keys = count()


@pytest.fixture
def home(iliad):
    return make.service("1C", meter_size="5/8")


@pytest.fixture
def tester(iliad):
    return models.Tester.objects.create(name="Lee Example", certificate="B1", certified_date=day("2027-12-31"))


@pytest.fixture
def assembly(home):
    fitted = Assembly(premises=home.premises, kind="dcva", serial="77", installed_date=day("2025-08-10"))
    return add_assembly(fitted, day("2026-06-01"))


def advance(*days):
    return [advance_deadlines(day(each)) for each in days]


def survey(service, on, **found):
    made = Survey(key=f"s:{next(_keys)}", account=service.account, premises=service.premises, date=day(on), **found)
    return record_survey(made, start_of(day(on)))


def ask(service, kind, on="2026-06-01", **fields):
    return require(Requirement(service=service, kind=kind, **fields), day(on))


def report(assembly, tester, on, *, passed=True, today=None):
    record_test(AssemblyTest(assembly=assembly, tester=tester, date=day(on), passed=passed), day(today or on))


def work():
    return list(WorkItem.objects.filter(done_at=None).values_list("title", flat=True))


def ignored_survey(home):
    asked = ask(home, Kind.SURVEY)
    assert advance("2026-07-01", "2026-07-02", "2026-08-01", "2026-08-02", "2026-08-03") == [0, 1, 0, 1, 0]
    asked.refresh_from_db()
    return asked


class TestSurveys:
    def test_an_application_waits_for_one(self, home, client_as, set_today):
        set_today("2026-06-13")
        application, csr = move_in(home, "2026-06-13", 500), client_as("csr")
        url = reverse("billing:application-survey", args=[application.pk])
        assert application.status == "waiting"
        assert url in csr.get(application.account.get_absolute_url()).text
        csr.post(url, {"once": csr.get(url).context["form"]["once"].value(), "date": "2026-06-13"})
        application.refresh_from_db()
        assert application.status == "started"

    def test_customers_are_asked_again_after_three_years_once_for_an_address(self, home):
        make.service("13", home.account, premises=home.premises, square_feet=2000)
        converted = make.service("1C", meter_size="5/8")
        survey(home, "2024-03-05")
        assert advance("2027-03-04", "2027-03-05", "2027-03-06") == [0, 1, 0]
        assert Requirement.objects.get().service == home
        advance("2029-05-28")
        assert not converted.requirements.exists()
        advance("2029-05-29")
        assert converted.requirements.exists()

    def test_a_mailing_passes_over_those_who_answered_or_were_asked(self, home):
        survey(make.service("1C", meter_size="5/8"), "2026-01-05")
        assert [send_surveys(day("2026-06-01")) for _ in range(2)] == [1, 0]

    def test_a_second_is_sent_and_then_staff_choose(self, home):
        asked = ignored_survey(home)
        assert Document.objects.filter(title__startswith="Second request").count() == 1
        assert (work(), Notice.objects.count()) == ([f"Overdue: {asked}"], 0)
        give_notice(asked, day("2026-08-03"))
        survey(home, "2026-08-05")
        assert (work(), Notice.objects.get().ending) == ([], "cancelled")

    def test_no_notice_before_the_second_has_run_out(self, home):
        with pytest.raises(BadRequirement, match="run out"):
            give_notice(ask(home, Kind.SURVEY), day("2026-07-15"))

    def test_a_site_visit_answers_it_and_is_charged(self, home):
        ignored_survey(home)
        order = arrange_visit(home, day("2026-08-12"), start_of(day("2026-08-03")))
        assert (work(), "$25.00 an hour" in Document.objects.latest("id").html) == ([], True)
        survey(home, "2026-08-12", inspector="Crew", minutes=45)
        order.refresh_from_db()
        assert (order.status, Requirement.objects.open().count()) == ("completed", 0)
        assert (balance(home.account), LedgerEntry.objects.get().fund) == (usd("18.75"), "sunwood-graham")

    def test_an_assembly_can_be_required_instead(self, home):
        ignored_survey(home)
        instead = ask(home, Kind.ASSEMBLY, "2026-08-03", assembly_kind="rpba")
        assert (list(Requirement.objects.open()), work()) == ([instead], [])


@pytest.mark.parametrize(("minutes", "amount"), [(60, "25.00"), (20, "8.33"), (100, "41.67")])
def test_an_inspection_is_25_dollars_an_hour_pro_rata_and_charged_once(home, minutes, amount):
    inspection = survey(home, "2026-06-10", inspector="Crew", minutes=minutes)
    record_survey(inspection, start_of(day("2026-06-10")))
    assert (balance(home.account), make.faults()) == (usd(amount), [])


def test_high_hazard_premises_are_inspected_every_three_years(home):
    survey(home, "2026-06-01", high_hazard="Car wash")
    assert advance("2026-06-02", "2026-06-03") == [1, 0]
    survey(home, "2026-06-10", inspector="Crew", minutes=30, high_hazard="Car wash")
    survey(home, "2028-01-10")
    assert (work(), advance("2029-04-10", "2029-04-11")) == ([], [0, 1])
    assert work() == [f"Inspect {home.premises.street} by June 10, 2029"]
    survey(home, "2029-05-01", inspector="Crew", minutes=30)
    assert (work(), HighHazard.objects.count()) == ([], 0)


class TestAssemblies:
    def test_there_are_30_days_to_install_one(self, home):
        survey(home, "2026-06-01", cross_connection="A well")
        assert len(work()) == 1
        asked = ask(home, Kind.ASSEMBLY, assembly_kind="rpba", detail="At the meter.")
        assert (asked.due_date, work(), advance("2026-07-01", "2026-07-02")) == (day("2026-07-01"), [], [0, 1])
        give_notice(asked, day("2026-07-02"))
        for kind, ending in (("dcva", ""), ("rpba", "cancelled")):
            fitted = Assembly(premises=home.premises, kind=kind, serial=kind, installed_date=day("2026-07-06"))
            add_assembly(fitted, day("2026-07-06"))
            assert Notice.objects.get().ending == ending

    def test_the_next_holder_gets_the_full_time(self, home):
        ask(home, Kind.ASSEMBLY, assembly_kind="rpba")
        home.end_date = day("2026-06-20")
        home.save()
        assert advance("2026-07-05") == [0]
        successor = make.service("1C", premises=home.premises, since="2026-07-10", meter_size="5/8")
        advance("2026-07-10")
        asked = Requirement.objects.open().get()
        assert (asked.service, asked.due_date) == (successor, day("2026-08-09"))

    def test_a_report_30_days_overdue_starts_a_notice_in_the_daily_job_and_a_pass_ends_it(self, assembly, tester):
        assert advance("2026-06-10", "2026-06-11") == [0, 1]
        assert all(words in Document.objects.get().html for words in ("Lee Example", "September 9, 2026", "June 11"))
        run_daily(day("2026-09-09"))
        assert not Notice.objects.exists()
        run_daily(day("2026-09-10"))
        assert Notice.objects.standing().get().cause == "backflow"
        report(assembly, tester, "2026-09-14")
        assert (Notice.objects.standing().count(), assembly.test_due_date) == (0, day("2027-08-10"))

    def test_nobody_gets_a_notice_without_30_days_of_warning(self, assembly):
        assert advance("2026-12-01", "2026-12-31") == [1, 0]
        assert not Notice.objects.exists()

    def test_an_early_test_does_not_count_and_a_failure_needs_a_new_one(self, assembly, tester):
        report(assembly, tester, "2026-06-10")
        assert assembly.test_due_date == day("2026-08-10")
        report(assembly, tester, "2026-07-01")
        report(assembly, tester, "2026-11-02", passed=False)
        report(assembly, tester, "2026-10-30", today="2026-11-03")
        assert Requirement.objects.open().get().due_date == day("2026-12-02")
        report(assembly, tester, "2026-11-09")
        assert (Requirement.objects.open().count(), assembly.test_due_date) == (0, day("2027-08-10"))

    @pytest.mark.parametrize(
        ("change", "why"), [({"approved": False}, "not on the list"), ({"certified_date": "2026-06-30"}, "certified")]
    )
    def test_only_an_approved_testers_report_is_taken(self, assembly, tester, change, why):
        models.Tester.objects.update(**change)
        with pytest.raises(BadRequirement, match=why):
            report(assembly, models.Tester.objects.get(), "2026-07-01")
        assert not AssemblyTest.objects.exists()

    def test_more_time_cancels_the_notice_but_a_test_is_never_waived(self, assembly):
        advance("2026-06-11", "2026-09-10")
        asked = Requirement.objects.get()
        with pytest.raises(BadRequirement, match="cannot be waived"):
            close_by_hand(asked, "No need", day("2026-09-11"))
        allow_more_time(asked, day("2026-09-30"), "The tester is booked.", day("2026-09-11"))
        assert (Notice.objects.standing().count(), advance("2026-09-30", "2026-10-01")) == (0, [0, 1])
        assert Notice.objects.standing().get().date == day("2026-10-01")
        remove_assembly(assembly, "The sprinklers are gone.", day("2026-10-02"))
        assert (Notice.objects.standing().count(), advance("2026-10-03")) == (0, [0])

    def test_one_who_was_turned_off_and_complies_is_put_up_for_reconnection(self, home, assembly, tester):
        advance("2026-06-11", "2026-09-10")
        Notice.objects.update(ending="disconnected")
        Disconnection.objects.create(service=home, cause="other", off_date=day("2026-09-28"))
        report(assembly, tester, "2026-09-29")
        assert work() == [f"Reconnect the water at {home.premises.street}"]

    def test_a_missing_figure_stops_only_this_step(self, assembly):
        PolicyValue.objects.filter(key="backflow_report_days").update(value="")
        advance("2026-06-11")
        assert (work(), Requirement.objects.count()) == (["Cross-connection deadlines are held up"], 0)


def test_a_valve_order_gives_ten_days_and_is_all_that_klickitat_has(klickitat):
    fill_sample_figures(day("2026-06-01"))
    service = make.service("W", meter_size="5/8")
    with pytest.raises(BadRequirement, match="no such program"):
        ask(service, Kind.SURVEY)
    order = ask(service, Kind.VALVES, detail="One check valve.")
    with pytest.raises(BadRequirement, match="run out"):
        give_notice(order, day("2026-06-11"))
    assert advance("2026-06-11", "2026-06-12") == [0, 1]
    give_notice(order, day("2026-06-12"))
    close_by_hand(order, "The crew saw the valves.", day("2026-06-15"))
    assert (Notice.objects.get().cause, Notice.objects.get().ending) == ("violation", "cancelled")


def test_a_fruitless_visit_is_charged_after_two_cycles_without_access(home):
    def visit(on):
        return charge_for_no_access(home, day(on), "A locked gate", day(on))

    make.bill_month("2026-06-30")
    with pytest.raises(NoVisitCharge, match="2 billing cycles"):
        visit("2026-07-06")
    make.bill_month("2026-07-31")
    assert work() == [f"Send someone to read the meter at {home.premises.street}"]
    assert (visit("2026-08-04").amount, work()) == (usd(30), [])
    with pytest.raises(NoVisitCharge, match="has been charged"):
        visit("2026-08-04")
    make.read(home, "2026-08-10", 900)
    with pytest.raises(NoVisitCharge, match="without a read"):
        visit("2026-08-11")


def test_the_forms_save_and_the_lists_show_it(home, tester, client_as, set_today):
    asked, csr = ignored_survey(home), client_as("csr")
    fitted = Assembly(premises=home.premises, kind="dcva", serial="77", installed_date=day("2025-08-10"))
    assembly = add_assembly(fitted, day("2026-08-03"))
    set_today("2026-08-03")
    once = {"once": "6f1d6c0e-0f57-4a0b-9c59-0d2f4f0a7a11", "date": "2026-08-03"}
    forms = [
        ("requirement-notice", asked, {}),
        ("extend-requirement", asked, {"due_date": "2026-08-20", "reason": "Away"}),
        ("arrange-visit", home, {"scheduled_date": "2026-08-12"}),
        ("close-requirement", asked, {"reason": "Answered by phone"}),
        ("record-inspection", home, {**once, "inspector": "Crew", "minutes": 30, "high_hazard": "Dairy"}),
        ("require-assembly", home, {"assembly_kind": "rpba", "detail": "At the meter"}),
        ("add-assembly", home, {"kind": "rpba", "serial": "9", "installed_date": "2026-08-03"}),
        ("record-test", assembly, {"date": "2026-08-03", "tester": tester.pk, "passed": "yes"}),
        ("edit-tester", tester, {"name": "Lee", "certificate": "B1", "certified_date": "2028-12-31"}),
        ("remove-assembly", assembly, {"reason": "Replaced"}),
        ("send-survey", home, {}),
    ]
    for name, record, entered in forms:
        page = csr.post(reverse(f"accounts:{name}", args=[record.pk]), entered, follow=True)
        assert (page.status_code, len(page.redirect_chain)) == (200, 1), name
    make.service("1C", meter_size="5/8")
    for name, shown in (("high-hazards", "Dairy"), ("assemblies", "Aug 3, 2027"), ("surveys-due", "Alder St")):
        assert shown in csr.get(reverse(f"accounts:{name}")).text
    assert "Answered by phone" in csr.post(reverse("accounts:send-surveys"), follow=True).text
