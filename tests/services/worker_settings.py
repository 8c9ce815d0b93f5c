"""The product's settings for a worker that a test starts, with that test's changes."""

import json
import os

from config.settings import *  # noqa: F403

vars().update(json.loads(os.environ["TEST_SETTINGS"]))
