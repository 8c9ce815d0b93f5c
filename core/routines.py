"""Work that every app contributes to: setting up, the daily job and `verify`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date

from core.hooks import Hook


@dataclass(frozen=True)
class DailyStep:
    """`run(day, today)` does one day's work and returns how many things it did.

    `day` is earlier than `today` when missed days are being caught up. A step must be safe to repeat.
    """

    name: str
    run: Callable[[date, date], int]


@dataclass(frozen=True)
class Proof:
    """`faults()` names, in a sentence each, whatever contradicts the claim."""

    claim: str
    faults: Callable[[], Iterable[str]]


# Rows that every installation needs. Each runs after the migrations, and is safe to repeat.
INSTALLERS: Hook[Callable[[], None]] = Hook()
DAILY_STEPS: Hook[DailyStep] = Hook()
PROOFS: Hook[Proof] = Hook()
