import django_tables2 as tables
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import path

from core.duties import Duty, requires
from core.lists import list_page
from core.menu import link
from office.models.demo import Example


class Examples(tables.Table):
    topic = tables.Column(attrs={"td": {"class": "text-nowrap"}})
    summary = tables.Column("Situation", orderable=False)
    account = tables.Column(linkify=True, default="", orderable=False, attrs={"td": {"class": "text-nowrap"}})


@requires(Duty.VIEW)
def examples(request: HttpRequest) -> HttpResponseBase:
    return list_page(
        request,
        Examples,
        Example.objects.select_related("account__customer"),
        title="Things to try",
        back=link("Today", "office:home"),
        intro="Everyone here is invented, and no mail leaves this machine. This month's reads are in, a few of "
        "them bad: log in as the clerk and start the run. These accounts show the rest.",
        empty="This is not a demo.",
    )


urlpatterns = [path("demo/", examples, name="examples")]
