"""Imported by a worker, to pause it in the middle of a run at the step that `PAUSE_IN` names.

It pauses with the step done and not yet committed, leaves a file to say so, and goes on when that file is gone.
"""

import time
from pathlib import Path

from django.conf import settings

from billing import delivery, runs

STEPS = {"drafting": (runs, "save_items"), "posting": (runs, "post_items"), "rendering": (delivery, "store_pdf")}

module, name = STEPS[settings.PAUSE_IN]
step, paused = getattr(module, name), Path(settings.PAUSE_FILE)


def pausing(*arguments):
    result = step(*arguments)
    once = paused.with_suffix(".once")
    if not once.exists():
        once.touch()
        paused.touch()
        deadline = time.monotonic() + 60
        while paused.exists() and time.monotonic() < deadline:
            time.sleep(0.02)
    return result


setattr(module, name, pausing)
