"""The pages that need no login: logging in, and replacing a forgotten password."""

from typing import Any

from django.contrib.auth import views as auth
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.models import User
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpResponse
from django.urls import path, reverse, reverse_lazy

from core.actor import acting_as
from core.logins import set_password
from core.models.audit import audit
from core.pages import done


class LoginView(auth.LoginView):
    template_name = "layout/login.html"

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        with acting_as(form.get_user().get_username()):
            audit("Logged in")
        return super().form_valid(form)

    def form_invalid(self, form: AuthenticationForm) -> HttpResponse:
        # Only a real username is recorded. Anything else may be a password typed in the wrong box.
        username = form.cleaned_data.get("username")
        if username and User.objects.filter(username=username).exists():
            audit(f"Refused a login as {username}")
        return super().form_invalid(form)


class ForgottenPasswordView(SuccessMessageMixin, auth.PasswordResetView):
    template_name = "staff/forgotten_password.html"
    subject_template_name = "staff/password_email_subject.txt"
    email_template_name = "staff/password_email.txt"
    success_url = reverse_lazy("login")
    success_message = "If a login has that address, a link is on its way to it. It works once, for a day."


class ChoosePasswordView(auth.PasswordResetConfirmView):
    template_name = "staff/choose_password.html"

    def form_valid(self, form: Any) -> HttpResponse:
        with acting_as(form.user.username):
            set_password(form.user, form.cleaned_data["new_password1"], "Chose a password through a link")
        return done(self.request, f"Your password is set. Log in as {form.user.username}.", reverse("login"))


urlpatterns = [
    path("login/forgotten/", ForgottenPasswordView.as_view(), name="forgotten-password"),
    path("login/choose/<uidb64>/<token>/", ChoosePasswordView.as_view(), name="choose-password"),
]
