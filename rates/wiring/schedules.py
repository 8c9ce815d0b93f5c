import rates.meter_equivalents  # noqa: F401  Declares its settings.
from rates.pack_loading import PACK_SECTIONS, PackSection
from rates.pack_schedules import load_schedules

PACK_SECTIONS.add(PackSection("schedules", load_schedules), order=20)
