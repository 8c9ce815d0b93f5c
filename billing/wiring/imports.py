from billing.importers.accounts import AccountsImporter
from billing.importers.balances import BalancesImporter
from billing.importers.payments import PaymentsImporter
from core.imports.importer import IMPORTERS

IMPORTERS.add(PaymentsImporter, order=20)
IMPORTERS.add(AccountsImporter, BalancesImporter, order=30)
