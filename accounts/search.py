"""Finding an account by whatever the caller can give.

Each place to look is a query of its own, so that PostgreSQL answers it from a trigram index.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import F, Q, QuerySet, TextField, Value
from django.db.models.expressions import Combinable
from django.db.models.functions import Replace

from accounts.models.customers import Account, Customer, JointHolder
from accounts.models.meters import Installation
from accounts.models.services import Service

MOST = 50
_MOST_WORDS = 8
_TRIGRAM = 3
_PHONE = re.compile(r"\+?[\d\s().-]+")
# The migration that indexes phone numbers strips the same marks, in the same order.
_PHONE_MARKS = " ().-"
_SHORTEST_PHONE = 4
_NATIONAL_DIGITS = 10
# An address is found whichever of these it was stored with.
_STREET_WORDS = [
    {"street", "st"},
    {"avenue", "ave"},
    {"road", "rd"},
    {"drive", "dr"},
    {"lane", "ln"},
    {"court", "ct"},
    {"place", "pl"},
    {"highway", "hwy"},
    {"boulevard", "blvd"},
]

Ids = QuerySet[Any, int]


@dataclass(frozen=True)
class Found:
    account_ids: Sequence[int] = ()
    # The one account that the text names beyond doubt, if there is one.
    exact_id: int | None = None
    more: bool = False


def search(text: str) -> Found:
    text = " ".join(text.replace("\x00", "").split())
    if not text:
        return Found()
    exact = _first_of(_exact_places(text))
    if len(exact) == 1:
        return Found(exact, exact_id=exact[0])
    ids = list(dict.fromkeys([*exact, *_first_of(_places(text))])) or _first_of(_name_then_address(text))
    return Found(ids[:MOST], more=len(ids) > MOST)


def _first_of(places: Iterator[Ids]) -> list[int]:
    return list(dict.fromkeys(pk for place in places for pk in place.order_by()[: MOST + 1]))


def _exact_places(text: str) -> Iterator[Ids]:
    yield Account.objects.filter(number__in={text, text.upper()}).values_list("pk", flat=True)
    meters = Installation.objects.filter(meter__number__in={text, text.upper()}, removed_date=None)
    yield meters.values_list("service__account_id", flat=True)
    if "@" in text:
        yield from _held_by(Customer.objects.filter(email__icontains=text, email__iexact=text))
    elif len(digits := _phone_digits(text)) == _NATIONAL_DIGITS:
        yield from _held_by(_with_phone(digits))


def _places(text: str) -> Iterator[Ids]:
    words = _words(text)
    if " " not in text:
        yield Account.objects.filter(_has("number", text)).values_list("pk", flat=True)
        yield Installation.objects.filter(_has("meter__number", text)).values_list("service__account_id", flat=True)
    if not words:
        return
    if "@" not in text:
        yield from _held_by(Customer.objects.filter(_named(words)))
        yield Service.objects.filter(_at(words, "premises__")).values_list("account_id", flat=True)
        yield Account.objects.filter(_at(words)).values_list("pk", flat=True)
    if len(digits := _phone_digits(text)) >= _SHORTEST_PHONE:
        yield from _held_by(_with_phone(digits))
    elif " " not in text:
        yield from _held_by(Customer.objects.filter(_has("email", text)))


def _name_then_address(text: str) -> Iterator[Ids]:
    """For "smith alder": the Smiths on Alder Street."""
    if len(words := _words(text)) > 1:
        named = _named(words[:1], "account__customer__")
        yield Service.objects.filter(named, _at(words[1:], "premises__")).values_list("account_id", flat=True)


def _held_by(customers: QuerySet[Customer]) -> Iterator[Ids]:
    yield Account.objects.filter(customer__in=customers.values("pk")).values_list("pk", flat=True)
    yield JointHolder.objects.filter(customer__in=customers.values("pk")).values_list("account_id", flat=True)


def _words(text: str) -> list[str]:
    words = (word.strip(".#") for word in text.replace(",", " ").split())
    return [word for word in words if word][:_MOST_WORDS]


def _has(field: str, word: str) -> Q:
    """One or two letters match only the start of a word, which is all that the index can find by them."""
    if len(word) >= _TRIGRAM:
        return Q(**{f"{field}__icontains": word})
    return Q(**{f"{field}__istartswith": word}) | Q(**{f"{field}__icontains": f" {word}"})


def _named(words: Sequence[str], path: str = "") -> Q:
    return Q(*(_has(f"{path}name", word) for word in words))


def _at(words: Sequence[str], path: str = "") -> Q:
    """The first word is in the street, and the others anywhere in the address."""
    found = _has(f"{path}street", words[0])
    for word in words[1:]:
        forms = next((forms for forms in _STREET_WORDS if word.lower() in forms), {word})
        fields = (f"{path}{field}" for field in ("street", "city", "state", "zip"))
        found &= Q(*((f"{field}__icontains", form) for field in fields for form in forms), _connector=Q.OR)
    return found


def _phone_digits(text: str) -> str:
    """Without the country code. Empty for text that is no phone number."""
    digits = re.sub(r"\D", "", text) if _PHONE.fullmatch(text) else ""
    return digits.removeprefix("1") if len(digits) > _NATIONAL_DIGITS else digits


def _with_phone(digits: str) -> QuerySet[Customer]:
    bare: Combinable = F("phone")
    for mark in _PHONE_MARKS:
        bare = Replace(bare, Value(mark), Value(""), output_field=TextField())
    return Customer.objects.alias(bare_phone=bare).filter(bare_phone__contains=digits)
