from billing.bill_document.contents import BillContents
from core.money import dollars
from core.pdf import render_pdf


def render_bill(contents: BillContents) -> bytes:
    return render_pdf("documents/base.html", {"utility": contents.wording.utility, "title": contents.heading})


def email_summary(contents: BillContents) -> tuple[str, str, str]:
    return contents.heading, f"Amount due: {dollars(contents.bill.amount_due)}", ""
