from collections import defaultdict

import django_tables2 as tables
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import path

from core.duties import Duty, requires
from core.lists import list_page
from rates.to_enter import gaps_in_the_archive, still_to_be_entered


class MissingTable(tables.Table):
    kind = tables.Column()
    what = tables.Column("What is missing", linkify=lambda record: record.url)
    source = tables.Column("Called for by")


@requires(Duty.VIEW)
def to_enter(request: HttpRequest) -> HttpResponseBase:
    gaps = defaultdict(list)
    for schedule, dates in gaps_in_the_archive():
        gaps[dates].append(schedule)
    return list_page(
        request,
        MissingTable,
        still_to_be_entered(),
        title="Still to be entered",
        intro="Meterbook never guesses a figure. Work that needs one of these is refused until a manager enters it.",
        empty="Every rate, fee and setting is in.",
        template="rates/to_enter.html",
        context={"gaps": gaps.items()},
    )


urlpatterns = [path("to-enter/", to_enter, name="to-enter")]
