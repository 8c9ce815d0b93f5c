from core.menu import MENU, MenuItem, Section

MENU.add(MenuItem(Section.BILLING, "Upload reads", "core:upload-reads"), order=10)
MENU.add(MenuItem(Section.OFFICE, "Imports", "core:imports"))
