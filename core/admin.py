import django_tables2 as tables
from django.contrib import admin

from core.admin_pages import OfficeAdmin
from core.lists import DayColumn
from core.models.closures import Closure

admin.site.index_title = "Rates and policy"


class ClosureTable(tables.Table):
    date = DayColumn(linkify=("admin:core_closure_change", [tables.A("pk")]))
    reason = tables.Column()


@admin.register(Closure)
class ClosureAdmin(OfficeAdmin[Closure]):
    table = ClosureTable
    intro = "Weekdays on which the office is closed, besides the legal holidays. They do not count as business days."
