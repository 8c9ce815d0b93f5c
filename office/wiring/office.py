from celery.schedules import crontab

from core.jobs import schedule
from core.menu import MENU, MenuItem, Section
from office import tasks

MENU.add(MenuItem(Section.DESK, "Today", "office:home"), order=0)
MENU.add(MenuItem(Section.DESK, "Reports", "office:reports"), order=90)
MENU.add(MenuItem(Section.MONEY, "Verify the books", "office:verify"), order=90)
MENU.add(MenuItem(Section.OFFICE, "Daily job", "office:daily"))

# Hourly until the day is done, starting after the hours that a change of the clocks repeats or skips.
schedule(tasks.catch_up_daily.name, crontab(hour="3-23", minute=5))
