from decimal import Decimal

import pytest

from accounts.models.documents import Document
from accounts.models.meters import PastUsage
from accounts.models.services import Disconnection
from accounts.models.work import WorkItem
from billing.adverse_action import CreditReport
from billing.approvals import NeedsSecondPerson
from billing.cashiering.reversals import ReturnCause, return_payment
from billing.deposit_review import release_by_hand, review_deposits
from billing.deposit_terms import BadDeposit, Load, suggest_deposit, suggest_for
from billing.deposits import convert_deposit, holdings, release_deposit, require_deposit
from billing.models.deposits import Deposit
from billing.models.ledger import EntryKind
from core.money import usd
from core.periods import add_months
from core.reports import REPORTS, Asked
from rates.policy import MissingFigure
from tests import make
from tests.make import day
from tests.moving import balance


def charged(account, on, amount, **options):
    return require_deposit(account, usd(amount), day(on), **{"reason": Deposit.Reason.NEW_ACCOUNT, **options})


def paid(account, on, amount=100):
    deposit = charged(account, on, amount, due_date=day(on))
    make.payment(account, on, amount)
    return deposit


def interest_lines(account):
    return [each.amount for each in account.entries.filter(kind=EntryKind.INTEREST).order_by("id")]


def used(service, usages, kw=None, through="2026-05-01"):
    for back, usage in enumerate(usages):
        end = add_months(day(through), -back)
        PastUsage.objects.create(service=service, start_date=add_months(end, -1), end_date=end, usage=usage, kw=kw)


@pytest.fixture
def water(iliad):
    service = make.service("1A", meter_size="5/8")
    used(service, [900] * 20, through="2026-05-01")
    return service.account


def test_a_hundred_dollars_earns_each_years_treasury_rate(water):
    deposit = release_deposit(paid(water, "2025-01-01"), "Asked.", day("2026-07-01"))
    assert interest_lines(water) == [usd("4.19"), usd("1.76")]
    assert (deposit.credited, deposit.interest, balance(water)) == (usd(100), usd("5.95"), usd("-105.95"))
    assert make.faults() == []
    with pytest.raises(BadDeposit, match="was released"):
        release_deposit(deposit, "Again.", day("2026-07-01"))


def test_only_what_is_paid_is_held_and_earns(water):
    deposit = charged(water, "2025-01-01", 100)
    make.payment(water, "2025-03-15", 40)
    [holding] = holdings(water, day("2025-12-31"))
    assert (holding.held, holding.unpaid) == (usd(40), usd(60))
    release_deposit(deposit, "Asked.", day("2026-01-01"))
    # $40 for 292 days at 4.19%.
    assert (interest_lines(water), balance(water)) == ([usd("1.34")], usd("-41.34"))


def test_a_returned_check_earns_nothing(water):
    deposit = paid(water, "2025-01-01")
    return_payment(water.payments.get(), day("2025-06-02"), cause=ReturnCause.INSUFFICIENT_FUNDS)
    assert release_deposit(deposit, "Asked.", day("2026-07-01")).credited == usd(0)
    assert (interest_lines(water), balance(water)) == ([], usd(20))


def test_a_converted_deposit_earns_from_its_own_date_and_loads_once(water):
    deposit, again = (convert_deposit(water, usd(100), day("2025-01-01"), day("2026-06-01")) for _ in range(2))
    assert (again, balance(water)) == (deposit, usd(0))
    assert release_deposit(deposit, "Asked.", day("2026-07-01")).interest == usd("5.95")
    assert make.faults() == []


def test_a_year_without_its_rate_is_named_and_nothing_is_credited(water):
    deposit = paid(water, "2026-06-01")
    with pytest.raises(MissingFigure, match="no rate for 2027"):
        release_deposit(deposit, "Asked.", day("2027-01-05"))
    assert balance(water) == usd(0)


def test_deposits_together_are_at_most_two_twelfths_of_a_year(water):
    most = suggest_deposit(water, day("2026-06-01")).most
    charged(water, "2026-06-01", most.amount - 10)
    with pytest.raises(BadDeposit, match="at most"):
        charged(water, "2026-06-01", "10.01")
    charged(water, "2026-06-01", 10)
    assert balance(water) == most


def test_no_interest_where_the_pack_has_no_rates(pend_oreille):
    account = make.service().account
    assert release_deposit(paid(account, "2025-01-01"), "Asked.", day("2026-07-01")).interest == usd(0)


def test_a_home_is_suggested_two_average_months_of_the_last_twenty_four(pend_oreille):
    service = make.service()
    used(service, [500, 1500] * 11 + [1000, 1000] + [90_000], through="2026-06-01")
    suggestion = suggest_deposit(service.account, day("2026-06-02"))
    # 1,000 kWh is $35.50 + $66.00.
    assert (suggestion.amount, suggestion.least, suggestion.most) == (usd(203), usd(0), None)
    assert "24 months" in suggestion.explanation


def test_a_business_must_give_it_and_a_new_one_goes_by_similar_ones(pend_oreille):
    similar = make.service("15")
    make.read(similar, "2026-06-30", 2000)
    month = make.bill_month("2026-06-30")[similar.account_id].new_charges
    suggestion = suggest_deposit(make.service("15").account, day("2026-07-01"))
    assert suggestion.amount == suggestion.least == month * 2
    assert "other customers" in suggestion.explanation


def test_a_plant_gives_its_two_highest_expected_months(pend_oreille):
    loads = [Load(Decimal(kwh), Decimal(1000)) for kwh in (400_000, 600_000, 100_000, 500_000)]
    suggestion = suggest_for([(make.service("27"), loads)], day("2026-06-01"))
    assert suggestion.least == usd(2 * (255 + 5250) + 1_100_000 * Decimal("0.0422"))


def test_a_credit_report_prints_the_adverse_action_letter(pend_oreille):
    account = make.service().account
    with pytest.raises(BadDeposit, match="credit bureau"):
        charged(account, "2026-06-01", 150, reason=Deposit.Reason.CREDIT_REPORT)
    report = CreditReport("Sample Bureau", "1 Main St", "800-555-0100", day("2026-06-01"), 540, "300 to 850", "Late")
    for _ in range(2):
        charged(account, "2026-06-01", 150, reason=Deposit.Reason.CREDIT_REPORT, report=report, key="form")
    letter = " ".join(Document.objects.get().html.split())
    for words in ("$150.00", "Sample Bureau", "1 Main St", "800-555-0100", "540", "did not make", "60 days", "dispute"):
        assert words in letter
    assert balance(account) == usd(150)


def test_a_home_is_credited_after_a_year_in_good_standing(pend_oreille):
    account = make.service().account
    paid(account, "2025-06-10")
    assert [review_deposits(day(on)) for on in ("2026-06-09", "2026-06-10", "2026-06-10")] == [0, 1, 0]
    assert (balance(account), Document.objects.get().title) == (usd(-100), "Your deposit has been credited")


def test_a_late_payment_starts_the_year_again(pend_oreille):
    account = make.service().account
    paid(account, "2025-06-10")
    make.charge(account, "2025-08-29", 80, due="2025-09-20")
    make.payment(account, "2025-09-21", 80)
    assert [review_deposits(day(on)) for on in ("2026-06-10", "2026-09-20", "2026-09-21")] == [0, 0, 1]


def test_a_shut_off_starts_the_year_again(pend_oreille):
    service = make.service()
    paid(service.account, "2025-06-10")
    Disconnection.objects.create(
        service=service, cause="nonpayment", off_date=day("2025-10-01"), on_date=day("2025-10-02")
    )
    assert [review_deposits(day(on)) for on in ("2026-10-02", "2026-10-03")] == [0, 1]


@pytest.mark.parametrize(("late", "credited"), [(2, 1), (3, 0)])
def test_two_late_payments_are_forgiven_where_the_pack_says_so(water, late, credited):
    paid(water, "2025-06-10")
    for month in range(7, 7 + late):
        make.charge(water, f"2025-{month:02}-01", 50, due=f"2025-{month:02}-16")
        make.payment(water, f"2025-{month:02}-20", 50)
    assert review_deposits(day("2026-06-10")) == credited


def test_a_business_comes_up_for_review_after_two_years_and_a_plant_never(pend_oreille, staff):
    shop, plant = (paid(make.service(code).account, "2024-06-10") for code in ("15", "27"))
    with pytest.raises(BadDeposit, match="Only a manager"):
        release_by_hand(shop, "Asked.", day("2026-06-09"), by=staff("csr"))
    assert [review_deposits(day(on)) for on in ("2026-06-09", "2026-06-10", "2026-06-11")] == [0, 1, 0]
    assert (WorkItem.objects.get().account, Deposit.objects.standing().count()) == (shop.account, 2)
    release_by_hand(shop, "Good standing.", day("2026-06-11"), by=staff("csr"))
    assert list(Deposit.objects.standing()) == [plant]
    assert WorkItem.objects.get().done_at


def test_a_converted_deposit_with_no_record_here_is_left_to_staff(pend_oreille):
    convert_deposit(make.service().account, usd(100), day("2020-01-06"), day("2026-06-01"))
    assert review_deposits(day("2026-06-01")) == 1
    assert (Deposit.objects.standing().count(), WorkItem.objects.count()) == (1, 1)


def test_nobody_releases_their_own(pend_oreille, staff):
    account = make.service().account
    account.customer.staff_member = staff("csr")
    account.customer.save()
    with pytest.raises(NeedsSecondPerson):
        release_by_hand(paid(account, "2026-06-01"), "Mine.", day("2026-06-02"), by=staff("csr"))


def test_the_report_gives_any_days_figures_and_verify_sees_tampering(water):
    deposit = release_deposit(paid(water, "2025-01-01"), "Asked.", day("2026-07-01"))
    [report] = [each for each in REPORTS if each.name == "deposits"]
    assert [row[3:] for row in report.rows(Asked(day("2026-01-01")))] == [(usd(100), usd(100), usd(0), usd("4.19"))]
    assert list(report.rows(Asked(day("2026-07-01")))) == []
    Deposit.objects.filter(pk=deposit.pk).update(released_date=None)
    assert make.faults() == [f"Account {water.number} has $100.00 of deposits on file and $0.00 in the books."]
