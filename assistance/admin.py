from collections.abc import Iterable

import django_tables2 as tables
from django.contrib import admin
from django.http import HttpRequest

from assistance.models.limits import MedianIncomeLimit, PovertyGuideline
from core.admin_pages import OfficeAdmin
from core.lists import MoneyColumn
from core.menu import Link, link

_INTRO = "An application is held against the table for the calendar year before it."


class GuidelineTable(tables.Table):
    year = tables.Column(linkify=("admin:assistance_povertyguideline_change", [tables.A("pk")]))
    first_person = MoneyColumn()
    each_further = MoneyColumn()
    citation = tables.Column()


class MedianTable(tables.Table):
    year = tables.Column(linkify=("admin:assistance_medianincomelimit_change", [tables.A("pk")]))
    size_1 = MoneyColumn()
    size_2 = MoneyColumn()
    size_4 = MoneyColumn()
    size_8 = MoneyColumn()
    citation = tables.Column()


@admin.register(PovertyGuideline)
class GuidelineAdmin(OfficeAdmin[PovertyGuideline]):
    table = GuidelineTable
    intro = _INTRO

    def list_actions(self, request: HttpRequest) -> Iterable[Link]:
        yield link("Median income limits", "admin:assistance_medianincomelimit_changelist")
        yield from super().list_actions(request)


@admin.register(MedianIncomeLimit)
class MedianAdmin(OfficeAdmin[MedianIncomeLimit]):
    table = MedianTable
    intro = f"80% of the area's median income, for households of one to eight. {_INTRO}"
