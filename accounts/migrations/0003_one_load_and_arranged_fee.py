import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_search_indexes"),
    ]

    operations = [
        migrations.AddField(
            model_name="contract",
            name="totalized_with",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="accounts.service",
                verbose_name="billed as one load with",
            ),
        ),
        migrations.AddField(
            model_name="serviceorder",
            name="fee_arranged",
            field=models.BooleanField(default=False, verbose_name="the fee may wait for the next bill"),
        ),
    ]
