from billing.books.proofs import QUICK_PROOFS, THOROUGH_PROOFS
from billing.books.reports import MOVEMENTS, POSITIONS
from core.menu import MENU, MenuItem, Section
from core.reports import REPORTS
from core.routines import PROOFS

MENU.add(MenuItem(Section.MONEY, "The books", "billing:books"), order=80)
PROOFS.add(*QUICK_PROOFS, *THOROUGH_PROOFS, order=20)
REPORTS.add(*POSITIONS, *MOVEMENTS, order=20)
