from collections_app import reports
from collections_app.heat.importer import AlertsImporter
from collections_app.reminders import REMINDERS
from core.duties import Duty
from core.imports.importer import IMPORTERS
from core.reports import REPORTS, Report
from rates.policy import offered

IMPORTERS.add(AlertsImporter, order=60)
REPORTS.add(
    Report(
        "notices",
        "Disconnection notices",
        "Every first and second notice that has been served.",
        ("account", "date", "kind", "disconnect_date", "amount", "cause", "ending"),
        reports.notice_rows,
        spans_days=True,
    ),
    Report(
        "shutoffs",
        "Shut-offs",
        "Each account with a standing notice: whether it may be disconnected today, and every reason against.",
        ("account", "allowed", "reasons", "disconnect_date", "owed", "why"),
        reports.shutoff_rows,
    ),
    Report(
        "calls",
        "Reminder calls",
        "For the phone dialer: customers who were reminded in the last month, and are still past due.",
        ("account", "name", "phone", "past_due", "due_date"),
        reports.call_rows,
        when=offered(REMINDERS),
    ),
    Report(
        "heat-disconnections",
        "Disconnections in extreme heat",
        "Each disconnection on a day of a heat alert, and each request to be reconnected on one.",
        ("account", "date", "what", "cause", "zip", "alert", "reconnected"),
        reports.heat_rows,
        spans_days=True,
    ),
    Report(
        "agency",
        "Collection agency file",
        "The debts that are with an agency, and what is left of each.",
        (
            *("account", "name", "street", "city", "state", "zip", "phone"),
            *("agency", "warned", "referred", "debt", "fee", "owed_now", "disputed"),
        ),
        reports.agency_rows,
        duty=Duty.COLLECT,
    ),
)
