"""Search and the account page, for 20 users during a billing run, at 100,000 accounts beside 1,000."""

import socket
import statistics
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from random import Random
from urllib.parse import urlencode

from django.conf import settings
from django.contrib.contenttypes.models import ContentType
from django.db import connection, transaction
from django.test import Client

from accounts.models.customers import Account
from benchmarks.billing_town import bill_through_workers, month_end, read_meters, repeat_first_month, settle
from benchmarks.harness import Bench
from billing.models.runs import WORKING_STAGES, BillingRun, Stage
from billing.runs import start_drafting, start_posting
from billing.tasks import enqueue
from config.processes import START_SECONDS, running, web_command
from core.duties import Role
from core.staff import add_staff
from office.demo.names import Names
from office.demo.plans import TownPlan
from office.installation import set_up

USERS = 20
MONTHS = 13
TODAY = month_end(MONTHS + 1)
# Far busier than a real desk: each user asks for a page this many seconds after the last one came.
PAUSE = (1, 5)
TARGET_MS = 200

# An account's id, and the ways in which a caller might name it.
Caller = tuple[int, Sequence[str]]


def run(bench: Bench) -> None:
    _desk_during_a_run(bench, min(1000, bench.size(100_000)))
    _empty_the_scratch_database()
    for page, slowest in _desk_during_a_run(bench, bench.size(100_000)).items():
        bench.target(f"ms for 95% of {page}", slowest, at_most=TARGET_MS)


def _desk_during_a_run(bench: Bench, accounts: int) -> dict[str, float]:
    callers = _build_town(bench, range(accounts))
    cookies = [_log_in(f"csr{number}") for number in range(USERS)]
    with bench.workers(2), _web_server() as port, ThreadPoolExecutor(USERS) as users:
        list(users.map(lambda cookie: _get(port, cookie, f"/accounts/{callers[0][0]}/"), cookies))  # Warms it up.
        until = time.monotonic() + max(20, 90 * bench.scale)
        at_work = [users.submit(_serve_callers, port, each, callers, until) for each in cookies]
        _keep_a_run_going(until)
        waits = defaultdict(list)
        for page, ms in (wait for user in at_work for wait in user.result()):
            waits[page].append(ms)
    slowest = {page: statistics.quantiles(each, n=20)[-1] for page, each in sorted(waits.items())}
    for page, each in sorted(waits.items()):
        print(
            f"  {accounts:>7,} accounts: {len(each):>4} {page:<14} "
            f"median {statistics.median(each):>5.0f} ms, 95% within {slowest[page]:>5.0f} ms",
            flush=True,
        )
    return slowest


def _build_town(bench: Bench, numbers: range) -> list[Caller]:
    set_up("pend-oreille")
    settle(numbers)
    callers = _give_names()
    read_meters(numbers, month_end(1))
    with bench.workers(2):
        bill_through_workers(month_end(1))
    repeat_first_month(MONTHS)
    read_meters(numbers, TODAY, times=3)
    return callers


@transaction.atomic
def _give_names() -> list[Caller]:
    """Varied names, phones and streets, so that a search has real work to do."""
    names = Names(TownPlan("WA", "509", {"Newport": "99156"}, []), Random(0))
    customers, streets, callers = [], [], []
    for pk, number, customer_id in Account.objects.values_list("pk", "number", "customer_id"):
        who, street = names.customer(), names.address()["street"]
        phone = f"{200 + pk // 10_000}{who.phone[3:]}"
        customers.append((who.name, phone, who.email, customer_id))
        streets.append((street, pk))
        ways = [number, who.name, who.name.split()[-1], street, phone, who.email, f"E{number}", "Nobody Atall"]
        callers.append((pk, ways))
    with connection.cursor() as cursor:
        cursor.executemany("UPDATE accounts_customer SET name = %s, phone = %s, email = %s WHERE id = %s", customers)
        cursor.executemany("UPDATE accounts_account SET street = %s WHERE id = %s", streets)
        served = "SELECT premises_id FROM accounts_service WHERE account_id = %s"
        cursor.executemany(f"UPDATE accounts_premises SET street = %s WHERE id IN ({served})", streets)
    return callers


def _keep_a_run_going(until: float) -> None:
    """Drafts, and then posts. A small town is drafted again and again, or its run would be over at once."""
    began, posting = time.monotonic(), False
    enqueue(start_drafting(TODAY))
    while time.monotonic() < until:
        time.sleep(0.2)
        if BillingRun.objects.filter(stage__in=WORKING_STAGES).exists():
            continue
        if not posting and time.monotonic() > (began + until) / 2:
            posting = True
            enqueue(start_posting(BillingRun.objects.filter(stage=Stage.REVIEW)[0], TODAY, with_documents=False))
        else:
            enqueue(start_drafting(TODAY))


def _serve_callers(port: int, cookie: str, callers: Sequence[Caller], until: float) -> list[tuple[str, float]]:
    random, waits = Random(cookie), []
    while time.monotonic() < until - PAUSE[1]:
        pk, ways = random.choice(callers)
        asked = {"searches": f"/search/?{urlencode({'q': random.choice(ways)})}", "account pages": f"/accounts/{pk}/"}
        for page, path in asked.items():
            time.sleep(random.uniform(*PAUSE))
            if time.monotonic() < until:
                waits.append((page, _get(port, cookie, path)))
    return waits


def _get(port: int, cookie: str, path: str) -> float:
    """Milliseconds to the last byte."""
    began, server = time.perf_counter(), HTTPConnection("127.0.0.1", port, timeout=START_SECONDS)
    server.request("GET", path, headers={"Cookie": cookie})
    answer = server.getresponse()
    answer.read()
    server.close()
    assert answer.status == 200 or answer.getheader("Location", "").startswith("/accounts/"), (path, answer.status)
    return (time.perf_counter() - began) * 1000


def _log_in(username: str) -> str:
    client = Client()
    client.force_login(add_staff(username, Role.CSR))
    return f"{settings.SESSION_COOKIE_NAME}={client.cookies[settings.SESSION_COOKIE_NAME].value}"


@contextmanager
def _web_server() -> Iterator[int]:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        descriptor = listener.fileno()
        with running(web_command(descriptor), env={"METERBOOK_TODAY": str(TODAY)}, pass_fds=[descriptor]):
            yield listener.getsockname()[1]


def _empty_the_scratch_database() -> None:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
    else:
        connection.close()
        database = Path(connection.settings_dict["NAME"])
        for file in database.parent.glob(f"{database.name}*"):
            file.unlink()
    ContentType.objects.clear_cache()
