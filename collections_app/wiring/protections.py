from collections_app.protections import disputes, medical  # noqa: F401  They declare their settings.
