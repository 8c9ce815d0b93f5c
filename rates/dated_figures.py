"""Keeps the past of fees, taxes and settings as it was: a change is a new row from a new day."""

from datetime import date

from django.db.models import QuerySet

from core.figures import long_date
from core.refusals import Refusal
from rates.models.policy import CityTax, DatedFigure, Fee, PolicyValue


class WouldRewrite(Refusal):
    pass


def is_blank(figure: DatedFigure) -> bool:
    if isinstance(figure, Fee):
        return figure.amount is None and not figure.at_cost
    return isinstance(figure, PolicyValue) and not figure.value


def is_settled(figure: DatedFigure, today: date) -> bool:
    """A figure that has come into force may have been used, so it never changes."""
    return figure.start_date <= today and not is_blank(figure)


def series(figure: DatedFigure) -> QuerySet[Fee] | QuerySet[CityTax] | QuerySet[PolicyValue]:
    """Every row for the same thing, latest first."""
    if isinstance(figure, Fee):
        return Fee.objects.filter(code=figure.code).order_by("-start_date")
    if isinstance(figure, CityTax):
        return CityTax.objects.filter(city__iexact=figure.city).order_by("-start_date")
    assert isinstance(figure, PolicyValue)
    return PolicyValue.objects.filter(key=figure.key).order_by("-start_date")


def check_start(figure: DatedFigure, today: date) -> None:
    """A figure may start in the past only on days that have none."""
    before = series(figure).exclude(pk=figure.pk).filter(start_date__lte=figure.start_date).first()
    if before and before.start_date == figure.start_date:
        raise WouldRewrite(f"One already starts on {long_date(figure.start_date)}.", field="start_date")
    if before and not is_blank(before) and figure.start_date < today:
        raise WouldRewrite(
            f"Another figure was in force on {long_date(figure.start_date)}, and the past is not rewritten. "
            "Start today or later.",
            field="start_date",
        )
