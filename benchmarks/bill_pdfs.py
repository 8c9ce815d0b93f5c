"""Bill PDFs beside plain WeasyPrint, through two workers, and 2,000 in one process to watch its memory."""

import time
from collections.abc import Callable, Sequence

import weasyprint

from accounts.models.documents import Document
from accounts.models.meters import PastUsage
from accounts.models.services import Service
from benchmarks.billing_town import bill_through_workers, month_end, read_meters, settle
from benchmarks.harness import Bench
from billing.bill_document.contents import BillContents, load_contents
from billing.bill_document.rendering import bill_html, render_bill
from billing.delivery import deliver_bills
from billing.models.bills import Bill
from billing.tasks import send_bills
from core.batches import batches
from core.pdf import asset_fetcher
from office.installation import set_up

IN_ONE_PROCESS, BY_WORKERS, COMPARED = 2000, 600, 100


def run(bench: Bench) -> None:
    set_up("pend-oreille")
    alone = max(bench.size(IN_ONE_PROCESS), 4)
    numbers = range(alone + bench.size(BY_WORKERS))
    settle(numbers)
    _add_history()
    read_meters(numbers, month_end(1))
    with bench.workers(2):
        bill_through_workers(month_end(1))
        ids = list(Bill.objects.order_by("pk").values_list("pk", flat=True))
        with bench.measure("Load, render and store, two workers", len(ids[alone:]), "bills") as shared:
            for chunk in batches(ids[alone:], 25):
                send_bills.delay(chunk)
            while Document.objects.count() < len(ids[alone:]):
                time.sleep(0.1)

    peaks = []
    for quarter in batches(ids[:alone], -(-alone // 4)):
        with bench.measure(f"The same in one process, quarter {len(peaks) + 1}", len(quarter), "bills") as part:
            for chunk in batches(quarter, 50):
                deliver_bills(chunk)
        peaks.append(part.peak_mb)

    ours, plain = _processor_seconds(load_contents(ids[: bench.size(COMPARED)]), render_bill, _plain)
    print(f"  Processor time for a bill: {ours * 1000:.0f} ms, and {plain * 1000:.0f} ms in plain WeasyPrint")
    bench.target("times the baseline's speed on one core", plain / ours, at_least=2)
    bench.target("bills a second with two workers", shared.rate, at_least=12)
    bench.target("MB gained over the second half", peaks[-1] - peaks[1], at_most=5)


def _plain(contents: BillContents) -> object:
    """The same bill as one whole document, with nothing kept from the last."""
    html = bill_html(contents, with_stationery=True)
    linked = html.replace("</head>", '<link rel="stylesheet" href="asset:bill.css"></head>')
    return weasyprint.HTML(string=linked, url_fetcher=asset_fetcher()).write_pdf()


def _processor_seconds(bills: Sequence[BillContents], *ways: Callable[[BillContents], object]) -> list[float]:
    """For a bill, each way. The ways take turns, so that a busy machine slows them alike."""
    seconds = [0.0] * len(ways)
    for way in ways:
        way(bills[0])
    for turn in batches(bills, 10):
        for place, way in enumerate(ways):
            start = time.process_time()
            for contents in turn:
                way(contents)
            seconds[place] += time.process_time() - start
    return [each / len(bills) for each in seconds]


def _add_history() -> None:
    """Twelve earlier months, so that every chart is full."""
    metered = Service.objects.filter(installations__isnull=False).values_list("pk", flat=True)
    PastUsage.objects.bulk_create(
        PastUsage(service_id=pk, start_date=month_end(back - 1), end_date=month_end(back), usage=1500 + 60 * back)
        for pk in metered
        for back in range(-11, 1)
    )
