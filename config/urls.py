from django.contrib import admin
from django.contrib.auth import views as auth
from django.urls import include, path

from core.topics import topic_urls

urlpatterns = [
    path("login/", auth.LoginView.as_view(template_name="layout/login.html"), name="login"),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path("admin/", admin.site.urls),
    path("", include(topic_urls("office"))),
    path("", include(topic_urls("core"))),
    path("rates/", include(topic_urls("rates"))),
    path("accounts/", include(topic_urls("accounts"))),
    path("billing/", include(topic_urls("billing"))),
    path("assistance/", include(topic_urls("assistance"))),
    path("collections/", include(topic_urls("collections"))),
]
