import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import core.actor


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_one_load_and_arranged_fee"),
        ("billing", "0002_append_only"),
    ]

    operations = [
        migrations.CreateModel(
            name="SpecialTerms",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("signed_date", models.DateField(verbose_name="signed by the customer")),
                ("circumstances", models.TextField(verbose_name="special circumstances")),
                (
                    "due_days",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="days to pay a bill"),
                ),
                (
                    "notice_days",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="business days of notice"),
                ),
                ("ended_date", models.DateField(blank=True, null=True, verbose_name="ended")),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="special_terms", to="accounts.account"
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "special terms",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("ended_date", None)), fields=("account",), name="one_special_terms"
                    )
                ],
            },
        ),
    ]
