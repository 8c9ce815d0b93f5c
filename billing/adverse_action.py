"""The notice that federal law asks for when a credit report leads to a deposit or a denial."""

from dataclasses import dataclass
from datetime import date

from accounts.mail.letters import send_letter
from accounts.models.customers import Account
from accounts.models.documents import Document
from rates.policy import Policy, Setting, whole

FREE_REPORT_DAYS = Setting("free_credit_report_days", "Days to ask for a free credit report", whole)


@dataclass(frozen=True)
class CreditReport:
    bureau: str
    address: str
    phone: str
    date: date
    score: int | None = None
    score_range: str = ""
    # What held the score down, one to a line.
    factors: str = ""


def send_adverse_action(account: Account, action: str, report: CreditReport, today: date, *, key: str) -> Document:
    """`action` is a sentence that says what was decided."""
    context = {"action": action, "report": report, "days": Policy().get(FREE_REPORT_DAYS, today)}
    title = "A decision based on your credit report"
    template = "documents/adverse_action.html"
    return send_letter(account, template, context, kind="letter", title=title, on=today, key=f"adverse-action:{key}")
