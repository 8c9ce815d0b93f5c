from django.core import checks

from office.production import PRODUCTION_CHECKS, known_two_factor_roles, no_demo_logins

checks.register(no_demo_logins, PRODUCTION_CHECKS)
checks.register(known_two_factor_roles, PRODUCTION_CHECKS)
