from billing.ledger import install_chart
from core.routines import INSTALLERS

INSTALLERS.add(install_chart)
