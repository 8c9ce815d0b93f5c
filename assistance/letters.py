"""The letters that tell a household what was decided."""

from collections.abc import Sequence
from datetime import date

from accounts.mail.letters import preferred_channel, send_letter
from accounts.models.customers import Account


def write(account: Account, title: str, paragraphs: Sequence[str], on: date, key: str) -> None:
    send_letter(
        account,
        "documents/assistance.html",
        {"paragraphs": paragraphs},
        kind="assistance",
        title=title,
        on=on,
        key=f"assistance:{key}",
        channel=preferred_channel(account),
    )
