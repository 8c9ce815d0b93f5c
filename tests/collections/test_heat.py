import json
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from time import sleep

import pytest

from collections_app.heat import polling
from collections_app.heat.days import alerts_covering, heat_on
from collections_app.heat.reconnection import NoHeatReconnection, heat_plan, reconnect_for_heat
from collections_app.heat.recording import enter_alert
from collections_app.models.heat import HeatCheck, HeatMessage
from collections_app.protections.keeping import review_arrangements
from collections_app.reports import heat_rows
from core.money import usd
from core.reports import Asked
from rates.policy import Policy
from tests import make
from tests.collecting import at, cut_off, finish, noticed_twice
from tests.files import counts, load, problems
from tests.make import day

TODAY = day("2026-08-17")
NEW = {"VTEC": ["/O.NEW.KOTX.HT.Y.0007.260818T1800Z-260821T0300Z/"]}
CANCELLED = {"VTEC": ["/O.CAN.KOTX.HT.Y.0007.000000T0000Z-260821T0300Z/"]}
ON_THE_19TH = "2026-08-19T06:00:00-07:00"


def alert(name="first", county="053051", **changes):
    """An advisory for the 18th to the 20th, in a message that expires on the 17th."""
    facts = {
        "id": name,
        "event": "Heat Advisory",
        "status": "Actual",
        "messageType": "Alert",
        "geocode": {"SAME": [county]},
        "sent": "2026-08-17T03:00:00-07:00",
        "effective": "2026-08-17T03:00:00-07:00",
        "expires": "2026-08-17T15:00:00-07:00",
        "onset": "2026-08-18T11:00:00-07:00",
        "ends": "2026-08-20T20:00:00-07:00",
        "parameters": NEW,
    }
    return {"type": "Feature", "properties": facts | changes}


def page(*features, **more):
    return json.dumps({"type": "FeatureCollection", "features": features, **more})


def protected(*files):
    for features in files:
        assert not load("alerts", page(*features), TODAY).refusal
    return [each for each in range(16, 24) if alerts_covering(day(f"2026-08-{each}"))]


@pytest.mark.parametrize(
    ("changes", "days"),
    [
        ({}, [18, 19, 20]),
        ({"event": "Excessive Heat Watch"}, [18, 19, 20]),
        ({"event": "Red Flag Warning"}, []),
        ({"status": "Test"}, []),
        ({"county": "053065"}, []),
        ({"county": "153051"}, [18, 19, 20]),
        ({"onset": None}, [17, 18, 19, 20]),
        ({"ends": None}, [18]),
        ({"onset": "2026-08-19T03:00:00Z", "ends": "2026-08-20T03:00:00Z"}, [18, 19]),
    ],
)
def test_the_days_that_an_alert_covers(pend_oreille, changes, days):
    assert protected([alert(**changes)], []) == days


@pytest.mark.parametrize(
    ("changes", "days"),
    [
        ({"parameters": CANCELLED}, [18, 19]),
        ({"parameters": {}, "response": "AllClear"}, [18, 19]),
        ({"parameters": {}, "messageType": "Cancel", "references": [{"identifier": "first"}]}, [18, 19]),
        ({"parameters": {"expiredReferences": ["w,first,2026-08-17"]}, "response": "AllClear"}, [18, 19]),
        ({"parameters": CANCELLED, "sent": "2026-08-17T09:00:00-07:00"}, []),
        ({"parameters": CANCELLED, "county": "053065"}, [18, 19, 20]),
        ({"parameters": {"VTEC": ["/O.CAN.KOTX.XH.W.0001.000000T0000Z-260821T0300Z/"]}}, [18, 19, 20]),
        ({"parameters": {}, "response": "AllClear", "references": [{"identifier": "other"}]}, [18, 19, 20]),
        ({"messageType": "Update", "ends": "2026-08-19T20:00:00-07:00"}, [18, 19, 20]),
        ({"messageType": "Update", "ends": "2026-08-22T20:00:00-07:00"}, [18, 19, 20, 21, 22]),
    ],
)
def test_only_its_own_cancellation_frees_an_alerts_later_days(pend_oreille, changes, days):
    later = alert("later", **{"sent": ON_THE_19TH, **changes})
    assert protected([later], [alert()], [alert()]) == days


def test_a_cancellation_follows_a_chain_of_updates(pend_oreille):
    update = alert("update", parameters={}, sent="2026-08-18T03:00:00-07:00", references=[{"identifier": "first"}])
    cancel = alert("end", parameters={}, sent=ON_THE_19TH, response="AllClear", references=[{"identifier": "update"}])
    assert protected([alert(parameters={}), update, cancel]) == [18, 19]


def test_the_part_of_a_county_where_it_goes_on_stays_protected(pend_oreille):
    both = [alert("off", sent=ON_THE_19TH, parameters=CANCELLED), alert("on", sent=ON_THE_19TH)]
    assert protected([alert()], both) == [18, 19, 20]


def test_only_a_real_load_counts_as_a_check(pend_oreille):
    load("alerts", page(alert()), TODAY, dry_run=True)
    assert "no list of features" in load("alerts", '{"status": 503}', TODAY).refusal
    assert "cannot be read as JSON" in load("alerts", "<html>", TODAY).refusal
    assert "line 2: The alert's “ends” is not a time" in problems(
        load("alerts", page(alert(), alert(ends="soon")), TODAY)
    )
    assert not HeatCheck.objects.exists()
    assert not HeatMessage.objects.exists()
    assert [counts(load("alerts", page(alert()), TODAY)) for _ in range(2)] == [(1, 0, 0), (0, 1, 0)]
    assert heat_on(TODAY).check


@pytest.fixture
def weather(pend_oreille, settings, monkeypatch):
    """A stand-in for the weather service. It gives its `answers` in turn: a page, a status, or None to hang."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append((self.path, self.headers["User-Agent"]))
            answer = server.answers.pop(0)
            if answer is None:
                return sleep(1.5)
            self.send_response(answer if isinstance(answer, int) else 200)
            self.send_header("Location", f"{server.url}/moved")
            self.end_headers()
            return self.wfile.write(str(answer).encode())

        def log_message(self, *arguments):
            pass

    settings.NWS_USER_AGENT = "Meterbook tests"
    monkeypatch.setattr(polling, "PAUSES", (0, 0))
    monkeypatch.setattr(polling, "TIMEOUT_SECONDS", 1)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.url = [], f"http://127.0.0.1:{server.server_port}"
        settings.NWS_URL = f"{server.url}/active"
        Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def test_the_poll_retries_follows_pages_and_then_rests_for_an_hour(weather):
    weather.answers = [
        429,
        None,
        page(alert(county="053065"), pagination={"next": f"{weather.url}/more"}),
        page(alert()),
    ]
    assert polling.poll(TODAY)
    assert not polling.poll(TODAY)
    assert weather.asked == [("/active", "Meterbook tests")] * 3 + [("/more", "Meterbook tests")]
    assert heat_on(TODAY).check
    assert protected() == [18, 19, 20]


@pytest.mark.parametrize("answers", [[503, 503, 503], [404], [302], ["<html>"]])
def test_a_failed_poll_is_no_check(weather, answers):
    weather.answers = list(answers)
    with pytest.raises(polling.PollFailed):
        polling.poll(TODAY)
    assert len(weather.asked) == len(answers)
    assert not HeatCheck.objects.exists()


def test_a_next_page_on_another_host_is_not_followed(weather):
    # The stand-in itself under another name, so that following it would show here and reach nothing else.
    weather.answers = [page(alert(), pagination={"next": f"http://localhost:{weather.server_port}/more"}), page()]
    with pytest.raises(polling.PollFailed, match="another host"):
        polling.poll(TODAY)
    assert len(weather.asked) == 1
    assert not HeatCheck.objects.exists()
    assert protected() == [18, 19, 20]


def test_nothing_calls_out_without_a_user_agent(weather, settings):
    settings.NWS_USER_AGENT = ""
    assert not polling.poll(TODAY)
    assert weather.asked == []


@pytest.mark.parametrize(("owed", "months", "last"), [(400, 8, "2027-04-17"), (1200, 20, "2028-04-17")])
def test_the_plan_aims_at_may_15_and_asks_at_most_6_percent(iliad, owed, months, last):
    plan = heat_plan(usd(owed), usd(1000), Policy(), TODAY)
    assert (len(plan.installments), str(plan.installments[-1].due_date)) == (months, last)
    assert max(each.amount for each in plan.installments) <= plan.monthly_limit == usd(60)


def test_a_customer_who_is_off_is_reconnected_on_a_hot_saturday(iliad):
    service = noticed_twice()
    account, saturday = service.account, day("2026-08-01")
    cut_off(service, "2026-07-29")
    with pytest.raises(NoHeatReconnection):
        reconnect_for_heat(account, at(saturday))
    enter_alert("Heat Advisory", saturday, saturday, at(saturday))
    finish(reconnect_for_heat(account, at(saturday), monthly_income=usd(1000))[0], saturday)
    assert [(row[2], row[-1]) for row in heat_rows(Asked(saturday))] == [("asked to be reconnected", saturday)]

    make.charge(account, "2026-08-01", 150, due="2026-08-16")
    make.payment(account, "2026-09-01", 60)
    review_arrangements(day("2026-09-02"), day("2026-09-02"))
    assert account.arrangements.get().stands
    review_arrangements(day("2026-10-02"), day("2026-10-02"))
    assert account.arrangements.get().outcome == "$60.00 was not paid when due."
