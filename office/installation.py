"""Brings a database up to date, and gives it a utility."""

from django.core.management import call_command

from core.routines import INSTALLERS
from rates.pack_loading import load_pack


def upgrade() -> None:
    call_command("migrate", verbosity=0, interactive=False)
    install_rows()


def install_rows() -> None:
    for install in INSTALLERS:
        install()


def set_up(pack: str) -> bool:
    """Returns False if the pack was there already."""
    upgrade()
    return load_pack(pack)
