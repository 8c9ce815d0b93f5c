from django.db import models

from core.models.audit import Audited


class Utility(Audited):
    """The one utility that this installation serves."""

    pack = models.CharField(max_length=40)
    is_demo = models.BooleanField("holds invented customers", default=False)

    class Meta:
        verbose_name_plural = "utilities"

    def __str__(self) -> str:
        return self.pack


class WaterSystem(Audited):
    """A separately supplied water system. The books keep a fund for each, under its code."""

    code = models.SlugField(max_length=40, unique=True)
    name = models.CharField(max_length=80)
    county = models.CharField(max_length=40, blank=True)

    class Meta:
        ordering = ("name",)

    def __str__(self) -> str:
        return self.name
