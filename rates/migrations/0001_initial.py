import datetime

import django.db.models.deletion
import django.db.models.functions.text
import djmoney.models.fields
from django.db import migrations, models

import core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Utility",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("pack", models.CharField(max_length=40)),
                ("is_demo", models.BooleanField(default=False, verbose_name="holds invented customers")),
            ],
            options={
                "verbose_name_plural": "utilities",
            },
        ),
        migrations.CreateModel(
            name="WaterSystem",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.SlugField(max_length=40, unique=True)),
                ("name", models.CharField(max_length=80)),
                ("county", models.CharField(blank=True, max_length=40)),
            ],
            options={
                "ordering": ("name",),
            },
        ),
        migrations.CreateModel(
            name="CityTax",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("start_date", models.DateField(default=datetime.date(2000, 1, 1), verbose_name="in force from")),
                ("citation", models.CharField(max_length=200, verbose_name="policy section or resolution")),
                ("city", models.CharField(max_length=60)),
                ("percent", models.DecimalField(decimal_places=8, max_digits=18)),
            ],
            options={
                "verbose_name_plural": "city taxes",
                "constraints": [models.UniqueConstraint(fields=("city", "start_date"), name="one_city_tax_a_day")],
            },
        ),
        migrations.CreateModel(
            name="Fee",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("start_date", models.DateField(default=datetime.date(2000, 1, 1), verbose_name="in force from")),
                ("citation", models.CharField(max_length=200, verbose_name="policy section or resolution")),
                ("code", models.SlugField(db_index=False, max_length=40)),
                ("name", models.CharField(max_length=100)),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3, null=True
                    ),
                ),
                (
                    "amount",
                    core.fields.OptionalAmountField(
                        blank=True,
                        currency_field_name="currency",
                        decimal_places=2,
                        help_text="Blank means that it is still to be entered, unless it is at cost.",
                        max_digits=14,
                        null=True,
                    ),
                ),
                ("at_cost", models.BooleanField(default=False, help_text="Staff enter the amount each time.")),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("code", "start_date"), name="one_fee_a_day")],
            },
        ),
        migrations.CreateModel(
            name="PolicyValue",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("start_date", models.DateField(default=datetime.date(2000, 1, 1), verbose_name="in force from")),
                ("citation", models.CharField(max_length=200, verbose_name="policy section or resolution")),
                ("key", models.CharField(max_length=80, verbose_name="setting")),
                ("value", models.TextField(blank=True, help_text="Blank means that it is still to be entered.")),
            ],
            options={
                "verbose_name": "policy setting",
                "constraints": [models.UniqueConstraint(fields=("key", "start_date"), name="one_setting_a_day")],
            },
        ),
        migrations.CreateModel(
            name="Schedule",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=120)),
                ("name", models.CharField(max_length=160)),
                (
                    "commodity",
                    models.CharField(
                        choices=[
                            ("electric", "Electric"),
                            ("lighting", "Lighting"),
                            ("water", "Water"),
                            ("sewer", "Sewer"),
                        ],
                        max_length=10,
                        verbose_name="kind of service",
                    ),
                ),
                (
                    "customer_class",
                    models.CharField(
                        choices=[
                            ("residential", "Residential"),
                            ("commercial", "Commercial"),
                            ("industrial", "Industrial"),
                            ("irrigation", "Irrigation"),
                            ("other", "Other"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        blank=True, help_text="kWh, gallons or cubic feet", max_length=20, verbose_name="unit of usage"
                    ),
                ),
                (
                    "metering",
                    models.CharField(
                        choices=[
                            ("required", "Needs a meter"),
                            ("optional", "Without a meter, pays the base rate"),
                            ("none", "Unmetered"),
                        ],
                        default="required",
                        max_length=10,
                    ),
                ),
                (
                    "billing_month",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="For a schedule billed once a year: the month of its read, 1 to 12.",
                        null=True,
                    ),
                ),
                (
                    "bills_while_off",
                    models.BooleanField(default=False, help_text="The base rate runs on after a disconnection."),
                ),
                ("owner_only", models.BooleanField(default=False, verbose_name="must be in the owner's name")),
                (
                    "water_system",
                    models.ForeignKey(
                        blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, to="rates.watersystem"
                    ),
                ),
            ],
            options={
                "verbose_name": "rate schedule",
                "ordering": ("commodity", "code"),
                "constraints": [
                    models.UniqueConstraint(django.db.models.functions.text.Upper("code"), name="one_schedule_a_code")
                ],
            },
        ),
    ]
