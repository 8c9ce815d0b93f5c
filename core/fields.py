"""Model fields that every app shares."""

from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django import forms
from django.db import models
from djmoney.models.fields import MoneyField

from core.forms import DollarsField
from core.money import Money

if TYPE_CHECKING:
    _Amount = models.Field[Money | Decimal, Money]
    _OptionalAmount = models.Field[Money | Decimal | None, Money | None]
else:
    _Amount = _OptionalAmount = MoneyField


class AmountField(_Amount):
    """Whole cents, read as `Money`. A model's amounts share one `currency` column."""

    def __init__(self, *args: Any, **options: Any) -> None:
        shape = {"max_digits": 14, "decimal_places": 2, "currency_field_name": "currency"}
        super().__init__(*args, **{**shape, **options})

    def contribute_to_class(self, cls: type[models.Model], name: str, private_only: bool = False) -> None:
        super().contribute_to_class(cls, name)
        # With one currency, django-money's managers would only slow every query down.
        vars(cls._meta).pop("has_money_field")

    def formfield(self, *args: Any, **options: Any) -> forms.Field:
        return DollarsField(
            label=str(self.verbose_name).capitalize(),
            help_text=self.help_text,
            required=not self.blank,
            least=None,
        )


if TYPE_CHECKING:

    class OptionalAmountField(_OptionalAmount):
        def __init__(self, *args: Any, **options: Any) -> None: ...

else:

    class OptionalAmountField(AmountField):
        def __init__(self, *args: Any, **options: Any) -> None:
            super().__init__(*args, **{**options, "null": True, "blank": True})


# Keyword arguments for a DecimalField. A unit price is never Money, which would cut it to cents.
QUANTITY: dict[str, Any] = {"max_digits": 16, "decimal_places": 4}
UNIT_PRICE: dict[str, Any] = {"max_digits": 18, "decimal_places": 8}
