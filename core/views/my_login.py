"""What each member of staff can do about their own login."""

from django.http import HttpRequest, HttpResponse
from django.urls import path

from core.duties import Duty, requires
from core.pages import record_page
from core.staff import role_of, signed_in


@requires(Duty.VIEW)
def my_login(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    role = role_of(user)
    return record_page(request, title="My login", facts=[("Username", user.username), ("Role", role and role.label)])


urlpatterns = [path("me/", my_login, name="my-login")]
