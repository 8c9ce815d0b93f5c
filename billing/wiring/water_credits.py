from accounts.desk import SERVICE_ACTIONS, ServiceAction
from accounts.water_services import water_with
from billing.approvals import APPROVABLES
from billing.ledger import AFTER_POSTING
from billing.statements import AFTER_STATEMENT
from billing.water_credits.leak_watch import watch_for_leaks
from billing.water_credits.leaks import follow_cancelled_bills
from billing.water_credits.posting import APPROVABLE, credit_faults
from billing.water_credits.terms import INTERRUPTION_CREDITS, LEAK_ADJUSTMENTS, OUTAGE_NOTICES
from core.menu import MENU, MenuItem, Section
from core.routines import PROOFS, Proof
from rates.policy import offered

APPROVABLES.add(APPROVABLE)
AFTER_POSTING.add(follow_cancelled_bills)
AFTER_STATEMENT.add(watch_for_leaks)
PROOFS.add(Proof("Leak adjustments and interruption credits are those in the books", credit_faults))
MENU.add(
    MenuItem(Section.WATER, "Leak adjustments", "billing:leak-adjustments", offered(LEAK_ADJUSTMENTS)),
    MenuItem(Section.WATER, "Interruptions", "billing:interruptions", offered(INTERRUPTION_CREDITS)),
    MenuItem(Section.WATER, "Planned outages", "billing:planned-outages", offered(OUTAGE_NOTICES)),
    order=60,
)
SERVICE_ACTIONS.add(
    ServiceAction("Adjust for a leak", "billing:leak-bills", water_with(LEAK_ADJUSTMENTS)),
    ServiceAction("Credit an interruption", "billing:credit-interruption", water_with(INTERRUPTION_CREDITS)),
    order=70,
)
