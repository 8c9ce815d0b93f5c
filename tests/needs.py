"""What a test needs from the machine. In CI, a skip is a failure."""

import shutil

import pytest


def need(program):
    """The path of a program such as "chromium" or "pdftotext". The test is skipped where there is none."""
    return shutil.which(program) or pytest.skip(f"{program} is not installed")
