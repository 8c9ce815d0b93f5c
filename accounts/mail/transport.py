"""The connection to the mail server, and the difference between "not sent" and "perhaps sent"."""

import smtplib
from typing import Any

from django.conf import settings
from django.core.mail import get_connection
from django.core.mail.backends import smtp
from django.core.mail.backends.base import BaseEmailBackend

from rates.utility import is_demo

_SMTP = "django.core.mail.backends.smtp.EmailBackend"
_FILES = "django.core.mail.backends.filebased.EmailBackend"


class FateUnknown(Exception):
    """The line went dead while the message was being handed over, so the server may have taken it."""


class _Watched(smtplib.SMTP):
    def data(self, msg: Any) -> tuple[int, bytes]:
        try:
            return super().data(msg)
        except smtplib.SMTPResponseException:
            raise
        except OSError as error:
            raise FateUnknown(str(error)) from error


class _WatchedOverTLS(_Watched, smtplib.SMTP_SSL):
    pass


class _WatchfulBackend(smtp.EmailBackend):
    @property
    def connection_class(self) -> type[smtplib.SMTP]:
        return _WatchedOverTLS if self.use_ssl else _Watched


def mail_connection() -> BaseEmailBackend:
    """Not yet open. A demo's mail goes to files, whatever server is configured."""
    if settings.EMAIL_BACKEND != _SMTP:
        return get_connection()
    return get_connection(_FILES) if is_demo() else _WatchfulBackend()
