"""Finds an app's topics: one module each under `models/`, `views/` and `wiring/`."""

import pkgutil
from importlib import import_module
from types import ModuleType

from django.apps import AppConfig, apps
from django.urls import URLPattern


def import_topics(package: str) -> list[ModuleType]:
    found = pkgutil.iter_modules(import_module(package).__path__)
    return [import_module(f"{package}.{name}") for name in sorted(module.name for module in found)]


def topic_urls(label: str) -> tuple[list[URLPattern], str]:
    """The `urlpatterns` of every view module in an app, under the app's label as namespace."""
    modules = import_topics(f"{apps.get_app_config(label).name}.views")
    return [pattern for module in modules for pattern in getattr(module, "urlpatterns", [])], label


class TopicApp(AppConfig):
    default = False

    def ready(self) -> None:
        import_topics(f"{self.name}.wiring")
