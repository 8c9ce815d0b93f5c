from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import Group, User
from django.contrib.auth.views import LogoutView
from django.urls import include, path
from django.views.generic import RedirectView
from django_otp.plugins.otp_totp.models import TOTPDevice

from core.topics import topic_urls
from core.views.logins import LoginView
from core.views.my_login import change_password

# Logins are managed on the Staff page, which keeps to the rules on roles and writes the audit trail.
admin.site.unregister([User, Group, TOTPDevice])
to_login = login_not_required(RedirectView.as_view(pattern_name="login", query_string=True))

urlpatterns = [
    path("login/", LoginView.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("admin/login/", to_login, name="admin-login"),
    path("admin/password_change/", change_password, name="admin-password"),
    path("admin/", admin.site.urls),
    path("", include(topic_urls("office"))),
    path("", include(topic_urls("core"))),
    path("rates/", include(topic_urls("rates"))),
    path("accounts/", include(topic_urls("accounts"))),
    path("billing/", include(topic_urls("billing"))),
    path("assistance/", include(topic_urls("assistance"))),
    path("collections/", include(topic_urls("collections"))),
]
