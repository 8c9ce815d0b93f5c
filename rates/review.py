"""What a manager sees before publishing: the old figures beside the new."""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from urllib.parse import urlencode

from django.db import transaction
from django.http import HttpRequest
from django.urls import reverse

from core.hooks import Hook
from rates.models.versions import TERMS, ScheduleVersion
from rates.publishing import CannotPublish, neighbors, obstacles, publish
from rates.wording import Figure, billing_terms, figures, pricing_terms

# Each gives the HTML of a panel about the drafts under review, such as their rate study.
REVIEW_PANELS: Hook[Callable[[HttpRequest, Sequence[ScheduleVersion]], str]] = Hook()


@dataclass(frozen=True)
class Pair:
    old: Figure | None
    new: Figure | None

    @property
    def either(self) -> Figure | None:
        return self.new or self.old

    @property
    def changed(self) -> bool:
        return not (self.old and self.new and self.old.text == self.new.text)

    @property
    def change(self) -> str:
        if not self.old or not self.new:
            return "new" if self.new else "removed"
        if not self.changed:
            return ""
        old, new = self.old.unit_value, self.new.unit_value
        return f"{(new - old) / abs(old):+.1%}" if old and new is not None else "changed"


@dataclass(frozen=True)
class Comparison:
    draft: ScheduleVersion
    replaced: ScheduleVersion | None
    pairs: list[Pair]
    terms_dropped: list[str]
    terms_added: list[str]
    obstacles: list[str]


def review_url(drafts: Iterable[ScheduleVersion]) -> str:
    chosen = ",".join(str(draft.pk) for draft in drafts)
    return f"{reverse('admin:rates_scheduleversion_review')}?{urlencode({'drafts': chosen}, safe=',')}"


def compare(draft: ScheduleVersion) -> Comparison:
    replaced, _ = neighbors(draft)
    old = {_identity(figure): figure for figure in figures(replaced)} if replaced else {}
    pairs = [Pair(old.pop(_identity(figure), None), figure) for figure in figures(draft)]
    old_terms, new_terms = _terms(replaced), _terms(draft)
    return Comparison(
        draft=draft,
        replaced=replaced,
        pairs=[*pairs, *(Pair(figure, None) for figure in old.values())],
        terms_dropped=[term for term in old_terms if term not in new_terms],
        terms_added=[term for term in new_terms if term not in old_terms],
        obstacles=obstacles(draft),
    )


def fingerprint(versions: Iterable[ScheduleVersion]) -> str:
    """Changes when any figure does, so that what is published is what was reviewed."""
    contents = [
        (each.pk, each.start_date, each.last_date, [getattr(each, term) for term in TERMS], each.rows())
        for each in sorted(versions, key=lambda each: each.pk)
    ]
    return hashlib.sha256(repr(contents).encode()).hexdigest()


@transaction.atomic
def publish_reviewed(drafts: Sequence[ScheduleVersion], reviewed: str, resolution: str) -> None:
    """Publish all or none. `reviewed` is the fingerprint of what the manager was shown."""
    if not drafts:
        raise CannotPublish("There is no draft to publish.")
    published = [publish(draft, resolution) for draft in sorted(drafts, key=lambda draft: draft.start_date)]
    if fingerprint(published) != reviewed:
        raise CannotPublish("A draft was changed after you opened this page. Check the figures again, then publish.")


def _identity(figure: Figure) -> tuple[str, ...]:
    return figure.name, figure.basis, figure.applies


def _terms(version: ScheduleVersion | None) -> list[str]:
    return [*pricing_terms(version), *billing_terms(version)] if version else []
