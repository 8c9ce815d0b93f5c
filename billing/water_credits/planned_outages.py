"""Advance notice of a scheduled shut-off."""

from collections.abc import Iterator
from datetime import datetime

from django.db import transaction
from django.utils.timezone import localdate

from accounts.mail.letters import Letter, Recipient, preferred_channel, send_letters
from accounts.models.documents import Channel
from accounts.water_services import water_services
from billing.models.water_credits import PlannedOutage
from core.refusals import Refusal


class BadOutage(Refusal):
    pass


@transaction.atomic
def announce(outage: PlannedOutage, now: datetime, *, on_door: bool = False) -> PlannedOutage:
    """Write to each address that the system serves. `on_door` makes paper notices door hangers, for short notice."""
    if outage.start_at <= now:
        raise BadOutage("Notice is given in advance, and that time has passed.", field="start_at")
    if outage.end_at <= outage.start_at:
        raise BadOutage("The water must come back on after it goes off.", field="end_at")
    if first := PlannedOutage.objects.filter(key=outage.key).first():
        return first
    if not (letters := list(_letters(outage, on_door))):
        raise BadOutage(f"Nobody has service on {outage.water_system} at that time.", field="water_system")
    outage.date, outage.notices = now.date(), len(letters)
    outage.save()
    send_letters(letters, outage.date)
    return outage


def _letters(outage: PlannedOutage, on_door: bool) -> Iterator[Letter]:
    services = water_services(outage.water_system).filter(start_date__lte=localdate(outage.end_at))
    held = {(each.account, each.premises) for each in services.exclude(end_date__lt=localdate(outage.start_at))}
    paper = Channel.DOOR if on_door else Channel.PAPER
    for account, premises in sorted(held, key=lambda pair: (pair[1].street, pair[0].pk)):
        by_email = preferred_channel(account) == Channel.EMAIL
        at_home = Recipient.at(account.customer.name, premises) if on_door and not by_email else None
        notices = [("holder", Channel.EMAIL if by_email else paper, at_home)]
        if premises.has_tenant and not at_home:
            notices.append(("tenant", paper, Recipient.at("Occupant", premises)))
        for whose, channel, to in notices:
            yield Letter(
                account,
                "documents/planned_outage.html",
                {"outage": outage, "premises": premises, "account": account if whose == "holder" else None},
                kind="letter",
                title="Your water will be off for a time",
                key=f"{outage.key}:{account.pk}:{premises.pk}:{whose}",
                channel=channel,
                to=to,
            )
