"""The entry point behind both `manage.py` and the installed `meterbook` command."""

import os
import sys

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

from config.start_up import spare_the_collector


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    try:
        settings.INSTALLED_APPS  # noqa: B018  Reads the environment, so that a fault in it is told plainly.
    except (ImproperlyConfigured, OSError) as error:
        sys.exit(str(error))
    spare_the_collector()
    execute_from_command_line()
