"""Puts every topic's proofs to the test."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from core.refusals import Refusal
from core.routines import PROOFS, Proof
from core.snapshots import one_moment

MOST_FAULTS = 100


@dataclass(frozen=True)
class Finding:
    claim: str
    faults: Sequence[str]
    # Whether there are faults beyond those listed.
    more: bool = False


def verify() -> list[Finding]:
    with one_moment():
        return [_test(proof) for proof in PROOFS]


def _test(proof: Proof) -> Finding:
    try:
        faults = list(islice(proof.faults(), MOST_FAULTS + 1))
    except Refusal as refusal:
        faults = [f"It could not be checked. {refusal}"]
    return Finding(proof.claim, faults[:MOST_FAULTS], len(faults) > MOST_FAULTS)
