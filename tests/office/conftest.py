import pytest


@pytest.fixture
def only(monkeypatch):
    """`only(HOOK, item, ...)` makes those the hook's only items, for one test."""

    def replace(hook, *items):
        monkeypatch.setattr(hook, "_items", [(50, item) for item in items])

    return replace
