from core.menu import MENU, MenuItem, Section
from rates.models.schedules import Schedule

MENU.add(
    MenuItem(Section.RATES, "Rate check", "rates:check"),
    MenuItem(Section.RATES, "Rate schedules", "admin:rates_schedule_changelist"),
    MenuItem(Section.RATES, "Drafts and versions", "admin:rates_scheduleversion_changelist"),
    order=10,
)
MENU.add(
    MenuItem(Section.RATES, "Fees", "admin:rates_fee_changelist"),
    MenuItem(Section.RATES, "City taxes", "admin:rates_citytax_changelist"),
    MenuItem(Section.RATES, "Policy settings", "admin:rates_policyvalue_changelist"),
    MenuItem(Section.RATES, "Water systems", "admin:rates_watersystem_changelist"),
    MenuItem(Section.RATES, "Still to be entered", "rates:to-enter"),
    MenuItem(Section.RATES, "Rate book", "rates:book"),
    MenuItem(
        Section.RATES,
        "Vehicle charging",
        "rates:vendor-totals",
        when=lambda request: Schedule.objects.filter(vendor_billed=True).exists(),
    ),
    order=30,
)
MENU.add(MenuItem(Section.OFFICE, "Office closures", "admin:core_closure_changelist"), order=70)
