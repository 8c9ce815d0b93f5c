import sys
from getpass import getpass

from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError

from core.refusals import Refusal


def ask_for_password(user: User) -> str:
    """From the terminal, or else a line of standard input. As an argument it would show in `ps` and the history."""
    if not sys.stdin.isatty():
        password = sys.stdin.readline().rstrip("\r\n")
    elif (password := getpass("Password: ")) != getpass("The same again: "):
        raise Refusal("The two passwords differ.")
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Refusal(" ".join(error.messages)) from None
    return password
