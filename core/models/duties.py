from django.db import models

from core.duties import Duty


class Duties(models.Model):  # noqa: DJ008
    """Has no table. Django needs a model to hang permissions on."""

    class Meta:
        managed = False
        default_permissions = ()
        permissions = tuple(Duty.choices)
