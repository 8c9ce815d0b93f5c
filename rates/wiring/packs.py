from rates.pack_loading import PACK_SECTIONS, PackSection, load_fees, load_settings, load_water_systems

PACK_SECTIONS.add(
    PackSection("settings", load_settings),
    PackSection("fees", load_fees),
    PackSection("water_systems", load_water_systems),
    order=10,
)
