"""All settings, driven by the environment. With none set, Meterbook runs embedded."""

from datetime import timedelta
from pathlib import Path
from typing import Any

import django_stubs_ext
import environ
import font_source_sans_pro

from config.keys import listed, stored_key
from config.production import insist_on_safe

django_stubs_ext.monkeypatch()
env = environ.Env()

# Naming a host opens Meterbook to other machines, so that is production unless it is said not to be.
PRODUCTION = env.bool("METERBOOK_PRODUCTION", default=bool(env.str("METERBOOK_HOSTS", "")))
if PRODUCTION:
    insist_on_safe(env)

BASE_DIR = Path(__file__).resolve().parent.parent
_HOME = BASE_DIR if (BASE_DIR / "manage.py").exists() else Path.home() / ".meterbook"
DATA_DIR = Path(env.str("METERBOOK_DATA", "") or _HOME / "data").expanduser().resolve()
DATA_DIR.mkdir(parents=True, exist_ok=True, mode=0o700)

METERBOOK_TODAY = env.str("METERBOOK_TODAY", "")
NWS_USER_AGENT = env.str("NWS_USER_AGENT", "")
NWS_URL = env.str("NWS_URL", "") or "https://api.weather.gov/alerts/active?area=WA"
REDIS_URL = env.str("REDIS_URL", "")

DEBUG = env.bool("METERBOOK_DEBUG", False)
SECRET_KEY = env.str("METERBOOK_SECRET_KEY", "") or stored_key(DATA_DIR / "keys" / "secret")
ENCRYPTION_KEY_FILE = None if env.str("METERBOOK_ENCRYPTION_KEYS", "") else DATA_DIR / "keys" / "encryption"
# The first key encrypts. The rest are older ones, which only decrypt.
ENCRYPTION_KEYS = listed(stored_key(ENCRYPTION_KEY_FILE) if ENCRYPTION_KEY_FILE else env("METERBOOK_ENCRYPTION_KEYS"))
ALLOWED_HOSTS = listed(env.str("METERBOOK_HOSTS", "")) or ["localhost", "127.0.0.1", "[::1]"]

# gunicorn learns that a request came by HTTPS from its proxy's X-Forwarded-Proto header.
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = PRODUCTION
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = PRODUCTION
SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60 if PRODUCTION else 0

# From the lowest layer to the highest.
METERBOOK_APPS = ["core", "rates", "accounts", "billing", "assistance", "collections_app", "office"]

INSTALLED_APPS = [
    *METERBOOK_APPS,
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "bootstrap",
    "django_bootstrap5",
    "django_filters",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "django_tables2",
    "djmoney",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "core.middleware.IdleMiddleware",
    "core.middleware.StaffMiddleware",
    "axes.middleware.AxesMiddleware",
]

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        # Bootstrap draws its ticks and arrows with data: images.
        "img-src": ["'self'", "data:"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

# A draft's table of charges posts 12 fields for each row, and an imported tariff can have hundreds.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 12_000

ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "login"

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
PASSWORD_RESET_TIMEOUT = 24 * 60 * 60
SESSION_COOKIE_AGE = 60 * env.int("METERBOOK_IDLE_MINUTES", 30)
SESSION_EXPIRE_AT_BROWSER_CLOSE = True
TWO_FACTOR_ROLES = listed(env.str("METERBOOK_TWO_FACTOR_ROLES", ""))
OTP_TOTP_ISSUER = "Meterbook"

# A whole office shares one address, so wrong passwords are counted by user, whatever axes.W006 advises.
AXES_LOCKOUT_PARAMETERS = ["username"]
SILENCED_SYSTEM_CHECKS = ["axes.W006"]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_USERNAME_CALLABLE = "core.logins.tried_username"
AXES_LOCKOUT_TEMPLATE = "staff/locked_out.html"
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = AXES_VERBOSE = False

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "core.menu.frame",
                "rates.utility.letterhead_context",
            ],
            "builtins": ["core.templatetags.figures"],
        },
    }
]

DATABASES: dict[str, dict[str, Any]] = {
    "default": env.db("DATABASE_URL")
    if env.str("DATABASE_URL", "")
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "meterbook.sqlite3"}
}
DATABASES["default"] |= {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
if DATABASES["default"]["ENGINE"] == "django.db.backends.sqlite3":
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL",
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
    }
else:
    # By its defaults, which suit spinning disks, PostgreSQL would scan a whole table for each chunk of a run.
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("options", "-c random_page_cost=1.1 -c jit=off")
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = {}
if REDIS_URL:
    CELERY_BROKER_URL = REDIS_URL
    CELERY_BROKER_TRANSPORT_OPTIONS = {"global_keyprefix": env.str("METERBOOK_REDIS_PREFIX", "meterbook:")}
else:
    QUEUE_DIR = DATA_DIR / "queue"
    QUEUE_DIR.mkdir(exist_ok=True)
    CELERY_BROKER_URL = "filesystem://localhost"
    CELERY_BROKER_TRANSPORT = "config.file_queue:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(QUEUE_DIR),
        "data_folder_out": str(QUEUE_DIR),
        "control_folder": str(DATA_DIR / "queue-control"),
        "polling_interval": 0.1,
    }
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_ACKS_LATE = True
CELERY_TASK_REJECT_ON_WORKER_LOST = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BEAT_SCHEDULE_FILENAME = str(DATA_DIR / "scheduler")

if env.str("EMAIL_URL", ""):
    vars().update(env.email("EMAIL_URL"))
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
EMAIL_FILE_PATH = DATA_DIR / "mail"
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = env.str("METERBOOK_FROM_EMAIL", "billing@example.com")

MEDIA_ROOT = DATA_DIR / "documents"
STORAGES = {
    "default": {
        "BACKEND": env.str("METERBOOK_STORAGE", "") or "django.core.files.storage.FileSystemStorage",
        "OPTIONS": env.json("METERBOOK_STORAGE_OPTIONS", {}),
    },
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
STATIC_URL = "/static/"
STATIC_ROOT = DATA_DIR / "static"
STATIC_ROOT.mkdir(exist_ok=True)
STATICFILES_DIRS = [BASE_DIR / "static", ("fonts", Path(font_source_sans_pro.__file__).parent / "files")]
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "en-us"
TIME_ZONE = CELERY_TIMEZONE = env.str("METERBOOK_TIME_ZONE", "") or "America/Los_Angeles"
USE_I18N = False
USE_TZ = True
FORMAT_MODULE_PATH = "config.formats"

CURRENCIES = ("USD",)
DEFAULT_CURRENCY = "USD"

FILTERS_EMPTY_CHOICE_LABEL = "Any"
DJANGO_TABLES2_TEMPLATE = "layout/table.html"
BOOTSTRAP5 = {"set_placeholder": False, "success_css_class": "", "server_side_validation": True}
MESSAGE_TAGS = {40: "danger"}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"stderr": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {name: {"level": "ERROR"} for name in ("axes", "django.request", "fontTools", "weasyprint")},
}
