"""Bill PDFs beside plain WeasyPrint, then 2,000 of them through two workers, watching memory."""

import time
from datetime import date
from decimal import Decimal

import weasyprint

from benchmarks.harness import Bench
