"""Households at each stage of collections."""

from accounts.models.customers import Account
from accounts.orders import Completion, complete_order
from billing.balances import standing
from billing.models.special_terms import SpecialTerms
from billing.terms import SPECIAL_TERMS
from collections_app.afterwards import liens
from collections_app.cases import load_case
from collections_app.heat.recording import confirm_day
from collections_app.models.protections import Dispute, MedicalHold
from collections_app.protections import winter, winter_terms
from collections_app.protections.arrangements import arrange
from collections_app.protections.disputes import open_dispute
from collections_app.protections.installments import next_installment
from collections_app.protections.medical import place_medical_hold
from collections_app.shutoff.check import Reason, may_disconnect
from collections_app.shutoff.ordering import order_shutoffs
from collections_app.special_terms import agree_terms
from core.actor import acting_as
from core.duties import Role
from core.money import usd
from core.periods import DAY, add_months
from office.demo.stories import Story, story
from office.demo.town import Town
from rates.models.schedules import Commodity, CustomerClass


def _falls_behind(town: Town, account: Account) -> Story:
    """Leaves the last three bills unpaid."""
    yield town.bill_dates[-3]
    town.stop_paying(account)


@story()
def under_notice(town: Town) -> Story:
    """A rental that is three bills behind, with late fees and notices. See it on the shut-off list."""
    account = town.take()
    premises = town.service(account).premises
    premises.has_tenant = True
    premises.save()
    yield from _falls_behind(town, account)


@story()
def disconnected(town: Town) -> Story:
    """Disconnected for nonpayment, with the evidence on its timeline. Take a payment, then order the reconnection."""
    account = town.take()
    yield from _falls_behind(town, account)
    service, day = town.service(account), town.bill_dates[-1] + DAY
    yield day
    while set(may_disconnect(service, day).reasons) - {Reason.HEAT_UNCHECKED}:
        yield (day := day + DAY)
    with acting_as(town.staff(Role.CSR).username):
        confirm_day(day)
        complete_order(order_shutoffs([service], day, town.now)[0], Completion(day, crew="Line crew"), town.now)


@story()
def on_an_arrangement(town: Town) -> Story:
    """Fell behind, and is keeping a six-month payment arrangement."""
    account = town.take()
    yield from _falls_behind(town, account)
    yield town.bill_dates[-1] + DAY
    csr, money = town.staff(Role.CSR), standing(account, town.day)
    first = min(money.next_due_date or town.day, add_months(town.day, 1))
    with acting_as(csr.username):
        plan = arrange(account, money.past_due, 6, first, town.day, by=csr, key=f"demo:{account.pk}")
    while installment := next_installment(plan, town.day + DAY):
        yield installment.due_date - DAY
        money = standing(account, town.day)
        town.pay(account, money.owed - money.past_due + installment.amount)
        yield installment.due_date


@story()
def protected(town: Town) -> Story:
    """Under notice, but protected by a medical certificate and an open dispute, and in winter by the moratorium."""
    account = town.take()
    yield from _falls_behind(town, account)
    yield town.today
    case, complaint = load_case(account.pk, town.day), "The house was empty for most of that month."
    with acting_as(town.staff(Role.CSR).username):
        place_medical_hold(account, MedicalHold.Kind.CERTIFICATE, town.day, source="Example Family Clinic")
        disputed = usd(case.collectible / 3)
        open_dispute(Dispute(key=f"demo:{account.pk}", account=account, amount=disputed, complaint=complaint), town.day)
        moratorium = town.policy.enabled(winter_terms.MORATORIUM, town.day)
        if moratorium and winter_terms.season(town.policy, town.day)[0] <= town.day:
            winter.claim_moratorium(account, town.day)


@story(needs=liens.SYSTEMS)
def under_a_lien(town: Town) -> Story:
    """A community water lot whose unpaid bills are recorded as a lien."""
    account = town.take(commodity=Commodity.WATER, where=lambda schedule: schedule.bills_while_off)
    yield from _falls_behind(town, account)
    yield town.bill_dates[-1] + DAY
    with acting_as(town.staff(Role.MANAGER).username):
        liens.record_lien(town.service(account), f"{town.day:%Y}-0417", town.day, town.day)


@story(needs=SPECIAL_TERMS)
def on_special_terms(town: Town) -> Story:
    """A business that has agreed to ten days to pay and three days of notice."""
    account, manager = town.take(CustomerClass.COMMERCIAL), town.staff(Role.MANAGER)
    yield town.bill_dates[-1] + DAY
    why = "A seasonal business, which offered these terms in place of a larger deposit."
    terms = SpecialTerms(account=account, signed_date=town.day, circumstances=why, due_days=10, notice_days=3)
    with acting_as(manager.username):
        agree_terms(terms, town.day, by=manager)
