"""Reads the National Weather Service's GeoJSON, and keeps what it says of heat in the utility's counties."""

import json
import re
from collections.abc import Collection, Mapping
from datetime import date, datetime, timedelta
from typing import Any

from django.utils import timezone

from collections_app.models.heat import HeatMessage
from core.refusals import Refusal

LARGEST = 20 * 1024 * 1024
# /O.CAN.KOTX.HT.Y.0002.000000T0000Z-260717T0400Z/ has the action CAN and the series KOTX.HT.Y.0002.
_VTEC = re.compile(r"\.([A-Z]{3})\.([A-Z]{4}\.[A-Z]{2}\.[A-Z]\.\d{4})")


class BadAlerts(Refusal):
    pass


def read_page(content: bytes) -> tuple[list[Any], str]:
    """A page's features, and the address of the next page if there is one."""
    if len(content) > LARGEST:
        raise BadAlerts("That is too large to be a list of alerts.")
    try:
        page = json.loads(content)
    except (ValueError, RecursionError) as error:
        where = f", at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise BadAlerts(f"This is not the weather service's GeoJSON: it cannot be read as JSON{where}.") from None
    if isinstance(page, dict) and page.get("type") == "Feature":
        return [page], ""
    if not isinstance(page, dict) or not isinstance(page.get("features"), list):
        raise BadAlerts("This is not the weather service's GeoJSON: it has no list of features.")
    pagination = page.get("pagination")
    return page["features"], str(pagination.get("next") or "") if isinstance(pagination, dict) else ""


def heat_messages(feature: Any, counties: Collection[str], source: str) -> list[HeatMessage]:
    """One for each of these counties that the feature warns of heat. One that may, but cannot be read, is refused."""
    try:
        facts = feature["properties"]
        if "heat" not in facts["event"].lower() or facts["status"].lower() != "actual":
            return []
        return _messages(str(facts.get("id") or feature["id"]), facts, counties, source)
    except KeyError as missing:
        raise BadAlerts(f"The alert has no “{missing.args[0]}”.") from None
    except (TypeError, AttributeError):
        raise BadAlerts("The alert is not laid out as the weather service's are.") from None


def _messages(identifier: str, facts: Mapping[str, Any], counties: Collection[str], source: str) -> list[HeatMessage]:
    parameters = facts.get("parameters") or {}
    codes = _VTEC.findall(str(parameters.get("VTEC", "")))
    # A message that cancels a watch and issues an advisory in its place is an alert.
    goes_on = [series for action, series in codes if action != "CAN"]
    cancels = facts.get("messageType") == "Cancel" or facts.get("response") == "AllClear"
    cancels = cancels or (".CAN." in str(parameters.get("VTEC", "")) and not goes_on)
    named = (facts.get("geocode") or {}).get("SAME") or []
    if not isinstance(named, list) or not (named or cancels):
        raise BadAlerts("The alert names no county under “geocode.SAME”.")
    # The first digit of a SAME code picks out part of a county.
    ours = [county for county in counties if any(str(code)[-5:] == county[-5:] for code in named)]
    if named and not ours:
        return []
    sent = _instant(facts, "sent", "effective", "onset")
    first, last = _cancelled_days(facts, sent) if cancels else _covered_days(facts)
    shared = {
        "identifier": identifier[:200],
        "event": facts["event"][:80],
        "cancels": cancels,
        "sent_at": sent,
        "first_date": first,
        "last_date": last,
        "series": next(iter(goes_on or [series for _, series in codes]), ""),
        "references": _references(facts, parameters),
        "source": source[:200],
    }
    return [HeatMessage(county=county, **shared) for county in ours or [""]]


def _covered_days(facts: Mapping[str, Any]) -> tuple[date, date]:
    """`expires` is when the message goes stale, which is often before the heat begins."""
    start, stop = _instant(facts, "onset", "effective"), _instant(facts, "ends", "expires")
    return timezone.localdate(start), timezone.localdate(max(start, stop - timedelta(seconds=1)))


def _cancelled_days(facts: Mapping[str, Any], sent: datetime) -> tuple[date, date]:
    return timezone.localdate(sent), timezone.localdate(_instant(facts, "ends")) if facts.get("ends") else date.max


def _instant(facts: Mapping[str, Any], *names: str) -> datetime:
    name = next((name for name in names if facts.get(name)), names[0])
    try:
        instant = datetime.fromisoformat(facts.get(name) or "")
        return timezone.localtime(instant if instant.tzinfo else timezone.make_aware(instant))
    except (ValueError, TypeError, OverflowError):
        raise BadAlerts(f"The alert's “{name}” is not a time: “{facts.get(name) or ''}”.") from None


def _references(facts: Mapping[str, Any], parameters: Mapping[str, Any]) -> list[str]:
    """`expiredReferences` holds "sender,identifier,sent" triples with spaces between."""
    current = [each["identifier"] if isinstance(each, dict) else each for each in facts.get("references") or []]
    triples = " ".join(parameters.get("expiredReferences") or []).split()
    return [*map(str, current), *(triple.split(",")[1] for triple in triples if "," in triple)]
