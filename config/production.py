"""What the environment must be like before Meterbook starts in production."""

from collections.abc import Iterator

from django.core.exceptions import ImproperlyConfigured
from environ import Env

from config.keys import listed

SHORTEST_KEY = 50
_KEYS = ("METERBOOK_SECRET_KEY", "METERBOOK_ENCRYPTION_KEYS")
# Without the last two, emailed bills would count as sent while lying in a folder.
_REQUIRED = (*_KEYS, "METERBOOK_HOSTS", "EMAIL_URL", "METERBOOK_FROM_EMAIL")


def insist_on_safe(env: Env) -> None:
    if faults := [f"  {fault}" for fault in _faults(env)]:
        raise ImproperlyConfigured("\n".join(["Meterbook will not start in production like this:", *faults]))


def _faults(env: Env) -> Iterator[str]:
    for name in _REQUIRED:
        if not listed(env.str(name, "")):
            yield f"{name} is not set."
    secret, keys = (env.str(name, "") for name in _KEYS)
    for name, key in zip(_KEYS, [secret, *listed(keys)], strict=False):
        if key and (len(key) < SHORTEST_KEY or len(set(key)) < 10):
            yield f"{name} must be at least {SHORTEST_KEY} random characters. `openssl rand -hex 32` makes one."
    if "*" in listed(env.str("METERBOOK_HOSTS", "")):
        yield "METERBOOK_HOSTS must name the hosts. With *, anyone could have a password link point to theirs."
    if env.bool("METERBOOK_DEBUG", False):
        yield "METERBOOK_DEBUG is on."
    if env.str("METERBOOK_TODAY", ""):
        yield "METERBOOK_TODAY is set. Only a training copy may choose its date."
