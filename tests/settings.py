"""The product's settings, pointed at a scratch data folder."""

import atexit
import os
import shutil
import tempfile

# Of the developer's environment, only DATABASE_URL reaches the tests.
for name in [name for name in os.environ if name.startswith(("METERBOOK_", "REDIS_URL", "EMAIL_URL", "NWS_"))]:
    del os.environ[name]
os.environ["METERBOOK_DATA"] = tempfile.mkdtemp(prefix="meterbook-test-")
atexit.register(shutil.rmtree, os.environ["METERBOOK_DATA"], ignore_errors=True)

from config.settings import *  # noqa: E402, F403
from config.settings import DATA_DIR, DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Tests move the clock by months.
SESSION_COOKIE_AGE = 100 * 365 * 24 * 60 * 60
NWS_URL = ""  # A test that polls names a server of its own.
CELERY_TASK_ALWAYS_EAGER = True
CELERY_TASK_EAGER_PROPAGATES = True

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, because threads and other processes cannot share a database that is in memory.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
