from collections.abc import Iterator

from django.http import HttpRequest
from django.urls import reverse

from accounts.desk import HOME_FLAGS, Flag
from rates.to_enter import still_to_be_entered


def missing_figures(request: HttpRequest) -> Iterator[Flag]:
    if missing := still_to_be_entered():
        yield Flag(
            f"Rates, fees and settings still to be entered: {len(missing)}", "warning", reverse("rates:to-enter")
        )


HOME_FLAGS.add(missing_figures)
