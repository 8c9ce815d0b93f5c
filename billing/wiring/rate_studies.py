from datetime import timedelta

from billing.rate_study.repricing import resume_studies
from billing.views.rate_studies import study_panel
from core.jobs import schedule
from core.menu import MENU, MenuItem, Section
from rates.review import REVIEW_PANELS

REVIEW_PANELS.add(study_panel)
MENU.add(MenuItem(Section.RATES, "Rate studies", "billing:rate-studies"), order=20)
schedule(resume_studies.name, timedelta(minutes=10))
