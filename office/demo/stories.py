"""The situations that the demo shows, each told as a story about an account."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from inspect import getdoc
from typing import Any, TypeVar

from office.demo.town import Town
from rates.policy import Setting

# A story yields each day that it waits for, and acts when it wakes.
Story = Iterator[date]
Teller = TypeVar("Teller", bound=Callable[[Town], Story | None])


@dataclass(frozen=True)
class Situation:
    tell: Callable[[Town], Story | None]
    needs: Setting[Any] | None

    @property
    def name(self) -> str:
        return f"{self.tell.__module__}.{self.tell.__name__}"

    @property
    def topic(self) -> str:
        return self.tell.__module__.rpartition(".")[2].replace("_", " ").capitalize()

    @property
    def summary(self) -> str:
        return " ".join((getdoc(self.tell) or "").partition("\n\n")[0].split())


SITUATIONS: list[Situation] = []


def story(*, needs: Setting[Any] | None = None) -> Callable[[Teller], Teller]:
    """Tell this story at every utility, or only at those whose pack has the setting `needs`."""

    def register(tell: Teller) -> Teller:
        SITUATIONS.append(Situation(tell, needs))
        return tell

    return register
