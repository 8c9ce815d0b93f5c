import os
from typing import Any

from celery import Celery
from celery.loaders.app import AppLoader

from config.start_up import pass_system_checks, spare_the_collector

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")


class CheckingLoader(AppLoader):
    """Celery runs Django's checks as the worker or scheduler starts, but pays no heed to what they find."""

    def import_default_modules(self) -> Any:
        modules = super().import_default_modules()
        pass_system_checks()
        spare_the_collector()
        return modules


app = Celery("meterbook", task_cls="core.jobs:Job", loader="config.celery:CheckingLoader")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()  # For the web server's threads.
