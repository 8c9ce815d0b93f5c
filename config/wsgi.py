import os

from django.core.wsgi import get_wsgi_application

from config.start_up import pass_system_checks, spare_the_collector

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

application = get_wsgi_application()
pass_system_checks()
spare_the_collector()
