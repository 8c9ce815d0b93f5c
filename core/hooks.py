"""How a lower layer calls a higher one without importing it."""

from collections.abc import Iterator
from typing import Generic, TypeVar

T = TypeVar("T")


class Hook(Generic[T]):
    """An ordered list that apps add to from their `wiring/` modules."""

    def __init__(self) -> None:
        self._items: list[tuple[int, T]] = []

    def add(self, *items: T, order: int = 50) -> None:
        """Lower orders come first; equal ones keep the order of the layers."""
        self._items.extend((order, item) for item in items)
        self._items.sort(key=lambda pair: pair[0])

    def __iter__(self) -> Iterator[T]:
        return (item for _, item in self._items)
