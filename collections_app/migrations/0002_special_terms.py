from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("collections", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="notice",
            name="agreed_days",
            field=models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="business days, by agreement"),
        ),
    ]
