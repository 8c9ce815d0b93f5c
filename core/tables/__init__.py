"""Tables as people really save them: CSV, TSV and xlsx, read one row at a time.

What is ambiguous is refused with its cause. A file that cannot be read at all raises `BadFile`, and a
row that cannot carries its `problems`.
"""

from core.tables import cells
from core.tables.columns import Column
from core.tables.limits import BadFile
from core.tables.reading import Table, read_table
from core.tables.rows import Problem, Row

__all__ = ["BadFile", "Column", "Problem", "Row", "Table", "cells", "read_table"]
