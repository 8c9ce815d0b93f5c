from celery.schedules import crontab

from core.jobs import schedule
from core.logins import forget_ended_sessions
from core.menu import MENU, MenuItem, Section
from core.routines import INSTALLERS
from core.staff import install_roles

INSTALLERS.add(install_roles)
MENU.add(MenuItem(Section.OFFICE, "Staff", "core:staff"), order=60)
MENU.add(MenuItem(Section.OFFICE, "My login", "core:my-login"), order=90)
schedule(forget_ended_sessions.name, crontab(hour=4, minute=0))
