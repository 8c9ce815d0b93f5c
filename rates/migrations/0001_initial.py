import datetime

import django.core.validators
import django.db.models.deletion
import django.db.models.functions.text
import djmoney.models.fields
from django.db import migrations, models

import core.fields
from core.first_migration import FirstMigration


class Migration(FirstMigration):
    initial = True

    dependencies = []

    operations = [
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
                        help_text="Empty if it is charged at cost.",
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
                    "cycle_months",
                    models.PositiveSmallIntegerField(
                        default=1,
                        help_text="2 for a schedule billed every other month. Its usage blocks are for one whole cycle.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(12),
                        ],
                        verbose_name="months in a billing cycle",
                    ),
                ),
                (
                    "billing_month",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="For a schedule billed once a year: the month of its read, 1 to 12.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(12),
                        ],
                    ),
                ),
                (
                    "water_system",
                    models.ForeignKey(
                        blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, to="rates.watersystem"
                    ),
                ),
                (
                    "bills_while_off",
                    models.BooleanField(default=False, help_text="The base rate runs on after a disconnection."),
                ),
                ("owner_only", models.BooleanField(default=False, verbose_name="must be in the owner's name")),
                (
                    "vendor_billed",
                    models.BooleanField(
                        default=False,
                        help_text="Its monthly totals are checked, and nobody is billed.",
                        verbose_name="a vendor takes the payments",
                    ),
                ),
                ("three_phase", models.BooleanField(default=False, verbose_name="three-phase")),
                (
                    "opt_out_allowed",
                    models.BooleanField(default=False, verbose_name="may opt out of an advanced meter"),
                ),
                ("closed_to_new", models.BooleanField(default=False, verbose_name="closed to new installations")),
                (
                    "needs_primary_meter",
                    models.BooleanField(
                        default=False, help_text="A residential meter at the same premises, in the same name."
                    ),
                ),
                (
                    "needs_tribal_exemption",
                    models.BooleanField(default=False, verbose_name="needs the tribal tax exemption on file"),
                ),
                ("needs_contract", models.BooleanField(default=False, verbose_name="needs a contract")),
                (
                    "needs_cost_agreement",
                    models.BooleanField(default=False, verbose_name="needs a cost-reimbursement agreement"),
                ),
                (
                    "least_average_kw",
                    models.PositiveIntegerField(blank=True, null=True, verbose_name="least monthly average load (kW)"),
                ),
                (
                    "most_average_kw",
                    models.PositiveIntegerField(
                        blank=True, null=True, verbose_name="greatest monthly average load (kW)"
                    ),
                ),
                (
                    "peak_limit_kw",
                    models.PositiveIntegerField(blank=True, null=True, verbose_name="limit on measured demand (kW)"),
                ),
                (
                    "peak_limit_months",
                    models.PositiveSmallIntegerField(
                        blank=True, null=True, verbose_name="months in twelve that may pass that limit"
                    ),
                ),
                (
                    "power_factor_warning",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=3,
                        null=True,
                        verbose_name="report a power factor at or below",
                    ),
                ),
                (
                    "available_in",
                    models.ManyToManyField(
                        blank=True,
                        help_text="For a schedule that serves several systems, but not all.",
                        related_name="shared_schedules",
                        to="rates.watersystem",
                        verbose_name="water systems that share it",
                    ),
                ),
            ],
            options={
                "verbose_name": "rate schedule",
                "ordering": ("commodity", "code"),
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Upper("code"),
                        name="one_schedule_a_code",
                        violation_error_message="Another schedule has this code.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ScheduleVersion",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "schedule",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="versions", to="rates.schedule"
                    ),
                ),
                ("start_date", models.DateField(verbose_name="first day")),
                (
                    "last_date",
                    models.DateField(
                        blank=True, help_text="Empty: until the next version.", null=True, verbose_name="last day"
                    ),
                ),
                (
                    "citation",
                    models.CharField(
                        help_text="Printed beside each line of a bill.", max_length=200, verbose_name="policy section"
                    ),
                ),
                (
                    "splits_by_days",
                    models.BooleanField(
                        default=True,
                        help_text="Otherwise the version in force on the last day of service prices the whole bill.",
                        verbose_name="split a bill by days when rates change",
                    ),
                ),
                (
                    "proration_days",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="A shorter opening or closing bill takes its share of the monthly charges. Empty: never prorated.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="days in a prorated month",
                    ),
                ),
                (
                    "ratchet_percent",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        help_text="Billing demand is at least this much of the highest earlier demand.",
                        max_digits=16,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="ratchet (%)",
                    ),
                ),
                (
                    "ratchet_months",
                    models.PositiveSmallIntegerField(default=0, verbose_name="months that the ratchet looks back"),
                ),
                (
                    "ratchet_lapse_kw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=16,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="ratchet lapses under (kW)",
                    ),
                ),
                (
                    "power_factor_kva",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=16,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="power factor applies from (kVA)",
                    ),
                ),
                (
                    "contract_from_kw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=16,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="priced only by contract from (forecast kW)",
                    ),
                ),
                ("published_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("published_by", models.CharField(blank=True, editable=False, max_length=200)),
                ("resolution", models.CharField(blank=True, editable=False, max_length=200)),
            ],
            options={
                "verbose_name": "rate version",
                "ordering": ("schedule_id", "start_date"),
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("published_at__isnull", False)),
                        fields=("schedule", "start_date"),
                        name="one_published_version_a_day",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ChargeRow",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="charges", to="rates.scheduleversion"
                    ),
                ),
                ("name", models.CharField(max_length=100, verbose_name="name on the bill")),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("month", "Each month"),
                            ("day", "Each day"),
                            ("year", "Each year"),
                            ("bill", "Each bill"),
                            ("cycle", "Each billing cycle"),
                            ("fixture", "Each fixture, monthly"),
                            ("lot", "Each lot, monthly"),
                            ("meter-equivalent", "Each meter equivalent, monthly"),
                            ("forecast-kw", "Forecast kW, monthly"),
                            ("square-feet", "Square feet, monthly"),
                            ("session", "Each charging session"),
                            ("usage", "Usage"),
                            ("daily-usage", "Usage, in blocks a day"),
                            ("usage-per-kw", "Usage, in blocks for each kW"),
                            ("negotiated", "Usage, at the contract's price"),
                            ("demand", "Billing demand"),
                            ("power-factor", "% of demand for each point of power factor short"),
                            ("monthly-minimum", "Minimum a month"),
                            ("daily-minimum", "Minimum a day"),
                            ("yearly-minimum", "Minimum a year"),
                            ("horsepower-minimum", "Minimum a year for each horsepower"),
                            ("surcharge", "% added to the charges"),
                            ("tax", "% of tax"),
                            ("amps_120", "Usage assessed by amps at 120 V"),
                            ("amps_240", "Usage assessed by amps at 240 V"),
                            ("watts", "Usage assessed by watts"),
                        ],
                        max_length=20,
                        verbose_name="charged on",
                    ),
                ),
                (
                    "over",
                    models.DecimalField(
                        decimal_places=4,
                        default=0,
                        max_digits=16,
                        validators=[django.core.validators.MinValueValidator(0)],
                    ),
                ),
                ("up_to", models.DecimalField(blank=True, decimal_places=4, max_digits=16, null=True)),
                ("price", models.DecimalField(blank=True, decimal_places=8, max_digits=18, null=True)),
                ("per", models.PositiveSmallIntegerField(choices=[(1, "1"), (100, "100"), (1000, "1,000")], default=1)),
                ("meter_sizes", models.CharField(blank=True, max_length=200)),
                ("traits", models.CharField(blank=True, max_length=300, verbose_name="only where")),
                ("months", models.CharField(blank=True, max_length=40)),
                ("citation", models.CharField(blank=True, max_length=200, verbose_name="own policy section")),
            ],
            options={
                "verbose_name": "charge",
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="VendorTotal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "schedule",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="rates.schedule"
                    ),
                ),
                ("month", models.DateField()),
                ("sessions", models.PositiveIntegerField()),
                ("usage", models.DecimalField(decimal_places=4, max_digits=16)),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                (
                    "charged",
                    core.fields.AmountField(
                        currency_field_name="currency",
                        decimal_places=2,
                        max_digits=14,
                        verbose_name="charged by the vendor",
                    ),
                ),
                (
                    "by_tariff",
                    core.fields.AmountField(
                        currency_field_name="currency",
                        decimal_places=2,
                        max_digits=14,
                        verbose_name="due by the tariff",
                    ),
                ),
                ("note", models.CharField(blank=True, max_length=200)),
            ],
            options={
                "verbose_name": "charging vendor's total",
                "ordering": ("-month", "schedule_id"),
                "constraints": [models.UniqueConstraint(fields=("schedule", "month"), name="one_vendor_total_a_month")],
            },
        ),
    ]
