"""What a benchmark's `run(bench)` is handed."""

import re
import resource
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from config.processes import await_worker, running, worker_command


@dataclass
class Measurement:
    count: int
    seconds: float = 0
    # Of the largest process: this one, or a worker.
    peak_mb: float = 0

    @property
    def rate(self) -> float:
        return self.count / self.seconds


class Bench:
    def __init__(self, scale: float) -> None:
        self.scale = scale
        self._worker_pids: list[int] = []

    def size(self, full: int) -> int:
        """How many things to work on, after `--scale`."""
        return max(1, round(full * self.scale))

    @contextmanager
    def measure(self, label: str, count: int, unit: str) -> Iterator[Measurement]:
        """Time the block. The measurement is filled in and printed when it ends."""
        measurement = Measurement(count)
        with suppress(OSError):
            Path("/proc/self/clear_refs").write_text("5")  # Linux then forgets the peak of the set-up.
        start = time.perf_counter()
        yield measurement
        measurement.seconds = time.perf_counter() - start
        measurement.peak_mb = max(_peak_mb(pid) for pid in ["self", *self._worker_processes()])
        print(
            f"  {label:<52} {measurement.count:>9,} {unit:<9} {measurement.seconds:>8.2f} s"
            f" {measurement.rate:>10,.1f}/s {measurement.peak_mb:>6.0f} MB",
            flush=True,
        )

    def target(self, label: str, value: float, *, at_least: float | None = None, at_most: float | None = None) -> None:
        met = (at_least is None or value >= at_least) and (at_most is None or value <= at_most)
        limits = {"at least": at_least, "at most": at_most}
        wanted = " and ".join(f"{words} {limit:,g}" for words, limit in limits.items() if limit is not None)
        print(f"  {'met   ' if met else 'MISSED'} {label}: {value:,.2f} (target: {wanted})", flush=True)

    @contextmanager
    def workers(self, processes: int = 2) -> Iterator[None]:
        """A real Celery worker on the scratch database and queue, ready for tasks."""
        with running(worker_command(processes)) as worker:
            await_worker(worker)
            self._worker_pids.append(worker.pid)
            yield
            self._worker_pids.remove(worker.pid)

    def _worker_processes(self) -> Iterator[str]:
        for pid in self._worker_pids:
            for children in Path(f"/proc/{pid}/task").glob("*/children"):
                yield from children.read_text().split()


def _peak_mb(pid: str) -> float:
    with suppress(OSError):
        if peak := re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text()):
            return int(peak[1]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)
