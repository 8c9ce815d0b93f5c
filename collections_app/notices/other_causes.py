"""A notice for a cause other than nonpayment, such as no access or an untested backflow assembly."""

from datetime import date

from django.db import transaction

from accounts.models.services import Service
from collections_app.cases import locked_case
from collections_app.models.notices import Cause, Notice
from collections_app.notices.serving import BadNotice, first_notice, serve
from collections_app.terms import Terms


@transaction.atomic
def issue_notice(
    service: Service, cause: Cause, today: date, *, reason: str, remedy: str, key: str, on_door: bool = False
) -> Notice:
    """`reason` and `remedy` are sentences for the customer. A key that was used before gives the earlier notice."""
    case, terms = locked_case(service.account_id, today), Terms()
    if earlier := Notice.objects.filter(key=key).first():
        return earlier
    if cause == Cause.NONPAYMENT:
        raise BadNotice("A notice for nonpayment covers the whole account.", field="cause")
    if service not in case.services_on:
        raise BadNotice("This service is off, or has ended.", field="service")
    if not reason.strip() or not remedy.strip():
        raise BadNotice("A notice must say what is wrong and what will put it right.")
    words = {"cause": cause, "reason": reason, "remedy": remedy}
    notice = first_notice(case, terms, key=key, service=service, on_door=on_door, **words)
    serve([(notice, case)], terms, today)
    return notice
