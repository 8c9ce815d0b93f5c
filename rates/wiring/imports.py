from core.imports.importer import IMPORTERS
from rates.importers.quotes import QuotesImporter

IMPORTERS.add(QuotesImporter, order=90)
