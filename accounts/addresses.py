"""Finding the premises that someone is moving to."""

from django.db import transaction
from django.db.models import Q, QuerySet

from accounts.models.services import Premises, Service
from accounts.search import search

MOST = 25


def find_premises(text: str) -> QuerySet[Premises]:
    """By its address or parcel, or by anything that finds an account there."""
    words = text.replace("\x00", "").replace(",", " ").split()
    if not words:
        return Premises.objects.none()
    at = Q(*(Q(street__icontains=word) | Q(city__icontains=word) | Q(parcel__iexact=word) for word in words))
    served = Service.objects.filter(account__in=search(text).account_ids).values("premises")
    return Premises.objects.filter(at | Q(pk__in=served)).order_by("street", "city")[:MOST]


@transaction.atomic
def add_premises(premises: Premises) -> Premises:
    """An address that is already known is not added twice."""
    known = Premises.objects.filter(street__iexact=premises.street, city__iexact=premises.city).first()
    if known is None:
        premises.save()
    return known or premises
