"""Puts every topic's proofs to the test."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice

from django.db import connection, transaction

from core.refusals import Refusal
from core.routines import PROOFS, Proof

MOST_FAULTS = 100


@dataclass(frozen=True)
class Finding:
    claim: str
    faults: Sequence[str]
    # Whether there are faults beyond those listed.
    more: bool = False


def verify() -> list[Finding]:
    with _one_moment():
        return [_test(proof) for proof in PROOFS]


def _test(proof: Proof) -> Finding:
    try:
        faults = list(islice(proof.faults(), MOST_FAULTS + 1))
    except Refusal as refusal:
        faults = [f"It could not be checked. {refusal}"]
    return Finding(proof.claim, faults[:MOST_FAULTS], len(faults) > MOST_FAULTS)


@contextmanager
def _one_moment() -> Iterator[None]:
    """Read the books as they stand now, so that a payment taken meanwhile does not look like a fault."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield
    else:
        # Django's own transactions take SQLite's write lock, which would stop the counter until the end.
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
