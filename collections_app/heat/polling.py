"""Asks the National Weather Service for the active alerts."""

import time
from collections.abc import Iterator
from datetime import date, timedelta
from http import HTTPStatus
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import HTTPRedirectHandler, Request, build_opener

from django.conf import settings
from django.urls import reverse
from django.utils import timezone

from accounts.models.work import WorkItem
from accounts.work import raise_work
from collections_app.heat.messages import LARGEST, BadAlerts, heat_messages, read_page
from collections_app.heat.recording import record_check, store_messages
from collections_app.heat.terms import COUNTIES
from collections_app.models.heat import HeatCheck
from collections_app.shutoff.withdrawal import withdraw_barred_orders
from core.duties import Duty
from core.refusals import Refusal
from rates.policy import Policy

SOURCE = "National Weather Service"
# A little under an hour, so that a task that is started hourly is not passed over for being a second early.
INTERVAL = timedelta(minutes=59)
TIMEOUT_SECONDS = 20
PAUSES = (5, 20, 60)
MOST_PAGES = 20
_WORTH_RETRYING = (HTTPStatus.FORBIDDEN, HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)


class PollFailed(Refusal):
    pass


class _NoRedirects(HTTPRedirectHandler):
    def redirect_request(self, *args: Any, **options: Any) -> None:
        return None


def poll(today: date) -> bool:
    """Returns whether it asked. The day counts as checked only if every page and every alert was read."""
    recent = HeatCheck.objects.filter(date=today, source=SOURCE, created_at__gt=timezone.now() - INTERVAL)
    if not (settings.NWS_USER_AGENT and settings.NWS_URL) or recent.exists():
        return False
    counties, faults = Policy().get(COUNTIES, today), []
    try:
        for feature in _features(settings.NWS_URL):
            try:
                store_messages(heat_messages(feature, counties, SOURCE))
            except BadAlerts as fault:
                faults.append(str(fault))
    except (BadAlerts, PollFailed) as fault:
        faults.append(str(fault))
    if faults:
        # What was read before the fault protects all the same.
        withdraw_barred_orders(today)
        raise PollFailed(faults[0])
    record_check(today, SOURCE)
    return True


def ask_staff_to_check(failure: PollFailed, today: date) -> None:
    title, detail = "Check today's heat alerts yourself", f"{failure} Nobody can be disconnected on an unchecked day."
    url = reverse("collections:heat")
    raise_work([WorkItem(key=f"heat-poll:{today}", date=today, title=title, detail=detail, duty=Duty.COLLECT, url=url)])


def _features(first: str) -> Iterator[Any]:
    url = first
    for _ in range(MOST_PAGES):
        features, url = read_page(_fetch(url))
        yield from features
        if not url or not features:
            return
        if not url.startswith("{}://{}/".format(*urlsplit(first))):
            raise PollFailed("The next page of alerts is on another host, so it was not fetched.")
    raise PollFailed(f"The alerts ran to more than {MOST_PAGES} pages.")


def _fetch(url: str) -> bytes:
    request = Request(url, headers={"User-Agent": settings.NWS_USER_AGENT, "Accept": "application/geo+json"})
    for pause in (*PAUSES, None):
        try:
            with build_opener(_NoRedirects).open(request, timeout=TIMEOUT_SECONDS) as response:
                content: bytes = response.read(LARGEST + 1)
                return content
        except HTTPError as error:
            error.close()
            trouble = f"it answered {error.code} {error.reason}"
            if error.code not in _WORTH_RETRYING and error.code < HTTPStatus.INTERNAL_SERVER_ERROR:
                break
        except (OSError, HTTPException) as error:
            trouble = str(getattr(error, "reason", error))
        if pause is not None:
            time.sleep(pause)
    raise PollFailed(f"The weather service could not be read: {trouble}.")
