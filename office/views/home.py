from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path

from accounts.desk import HOME_FLAGS
from core.duties import Duty, requires
from office.account_page import ranked


@requires(Duty.VIEW)
def home(request: HttpRequest) -> HttpResponse:
    flags = ranked(request, [flag for source in HOME_FLAGS for flag in source(request)])
    return render(request, "office/home.html", {"title": "Today", "flags": flags})


urlpatterns = [path("", home, name="home")]
