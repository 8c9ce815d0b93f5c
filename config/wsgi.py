import os
from io import StringIO

from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from django.db import connections

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

application = get_wsgi_application()

# Refuses to start where production must not, and loads every page's code ahead of the first request.
call_command("check", stdout=StringIO())
connections.close_all()
