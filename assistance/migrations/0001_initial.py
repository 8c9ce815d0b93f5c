import django.db.models.deletion
import django.utils.timezone
import djmoney.models.fields
from django.db import migrations, models

import core.actor
import core.fields
from core.first_migration import FirstMigration


class Migration(FirstMigration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("billing", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="AgencyPledge",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=80, unique=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="agency_pledges",
                        to="accounts.account",
                    ),
                ),
                ("agency", models.CharField(max_length=100)),
                ("reference", models.CharField(blank=True, max_length=60)),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("amount", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                ("date", models.DateField(verbose_name="pledged")),
                ("expected_date", models.DateField(verbose_name="payment expected by")),
                (
                    "payment",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.payment",
                    ),
                ),
                ("withdrawn", models.BooleanField(default=False)),
            ],
        ),
        migrations.CreateModel(
            name="BilledDonation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "account",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.account"
                    ),
                ),
                (
                    "entry",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="billing.ledgerentry"
                    ),
                ),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("amount", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                ("paid", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
            ],
        ),
        migrations.CreateModel(
            name="Certification",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=80, unique=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="certifications",
                        to="accounts.account",
                    ),
                ),
                (
                    "applicant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="certifications",
                        to="accounts.customer",
                    ),
                ),
                ("date", models.DateField(verbose_name="application signed")),
                ("renewal_date", models.DateField(verbose_name="to be renewed by")),
                ("household_size", models.PositiveSmallIntegerField()),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                (
                    "income",
                    core.fields.AmountField(
                        currency_field_name="currency",
                        decimal_places=2,
                        max_digits=14,
                        verbose_name="income of the year before",
                    ),
                ),
                ("birth_date", models.DateField(blank=True, null=True, verbose_name="applicant's date of birth")),
                ("is_veteran", models.BooleanField(default=False, verbose_name="honorably discharged veteran")),
                ("is_primary_residence", models.BooleanField(default=True, verbose_name="primary residence")),
            ],
            options={
                "ordering": ("date", "id"),
            },
        ),
        migrations.CreateModel(
            name="Enrollment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="enrollments", to="accounts.account"
                    ),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="enrollments", to="accounts.customer"
                    ),
                ),
                (
                    "program",
                    models.CharField(
                        choices=[
                            ("senior", "Low-income senior discount"),
                            ("veteran", "Low-income veteran discount"),
                            ("round-up", "Round Up"),
                            ("monthly-gift", "Monthly pledge"),
                            ("budget", "Budget billing"),
                        ],
                        max_length=14,
                    ),
                ),
                ("start_date", models.DateField(verbose_name="joined")),
                ("end_date", models.DateField(blank=True, null=True, verbose_name="ended")),
                ("end_reason", models.CharField(blank=True, max_length=200, verbose_name="why it ended")),
                ("renewal_date", models.DateField(blank=True, null=True, verbose_name="to be renewed by")),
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
                        max_digits=14,
                        null=True,
                        verbose_name="monthly amount",
                    ),
                ),
                (
                    "next_amount",
                    core.fields.OptionalAmountField(
                        blank=True,
                        currency_field_name="currency",
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        verbose_name="next year's installment",
                    ),
                ),
            ],
            options={
                "ordering": ("start_date", "id"),
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("end_date", None)), fields=("account", "program"), name="enrolled_once"
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("end_date", None), ("program__in", ("senior", "veteran"))),
                        fields=("customer",),
                        name="one_discount_each",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Evidence",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "certification",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="evidence",
                        to="assistance.certification",
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("content_type", models.CharField(max_length=40)),
                ("file", models.FileField(max_length=200, upload_to="")),
            ],
            options={
                "verbose_name": "income document",
            },
        ),
        migrations.CreateModel(
            name="Grant",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="grants", to="accounts.account"
                    ),
                ),
                (
                    "certification",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="grants",
                        to="assistance.certification",
                    ),
                ),
                ("date", models.DateField(verbose_name="approved")),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("owed", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                (
                    "not_covered",
                    core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14),
                ),
                ("amount", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                (
                    "copay",
                    core.fields.AmountField(
                        currency_field_name="currency", decimal_places=2, max_digits=14, verbose_name="co-pay"
                    ),
                ),
                ("copay_date", models.DateField(verbose_name="co-pay due")),
                ("ledger_mark", models.BigIntegerField()),
                (
                    "status",
                    models.CharField(
                        choices=[("approved", "Waiting for the co-pay"), ("posted", "Posted"), ("lapsed", "Lapsed")],
                        default="approved",
                        max_length=10,
                    ),
                ),
                (
                    "entry",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.ledgerentry",
                    ),
                ),
                ("household", models.ManyToManyField(related_name="grants", to="accounts.customer")),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("status", "approved")), fields=("account",), name="one_grant_waits"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="MedianIncomeLimit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("year", models.PositiveSmallIntegerField(unique=True)),
                ("citation", models.CharField(max_length=200, verbose_name="source")),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                (
                    "size_1",
                    core.fields.AmountField(
                        currency_field_name="currency", decimal_places=2, max_digits=14, verbose_name="1 person"
                    ),
                ),
                (
                    "size_2",
                    core.fields.AmountField(
                        currency_field_name="currency", decimal_places=2, max_digits=14, verbose_name="2 people"
                    ),
                ),
                (
                    "size_3",
                    core.fields.AmountField(
                        currency_field_name="currency", decimal_places=2, max_digits=14, verbose_name="3 people"
                    ),
                ),
                (
                    "size_4",
                    core.fields.AmountField(
                        currency_field_name="currency", decimal_places=2, max_digits=14, verbose_name="4 people"
                    ),
                ),
                (
                    "size_5",
                    core.fields.AmountField(
                        currency_field_name="currency", decimal_places=2, max_digits=14, verbose_name="5 people"
                    ),
                ),
                (
                    "size_6",
                    core.fields.AmountField(
                        currency_field_name="currency", decimal_places=2, max_digits=14, verbose_name="6 people"
                    ),
                ),
                (
                    "size_7",
                    core.fields.AmountField(
                        currency_field_name="currency", decimal_places=2, max_digits=14, verbose_name="7 people"
                    ),
                ),
                (
                    "size_8",
                    core.fields.AmountField(
                        currency_field_name="currency", decimal_places=2, max_digits=14, verbose_name="8 people"
                    ),
                ),
            ],
            options={
                "ordering": ("-year",),
            },
        ),
        migrations.CreateModel(
            name="OneTimeGift",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=80, unique=True)),
                (
                    "account",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.account",
                    ),
                ),
                ("donor", models.CharField(max_length=120)),
                ("address", models.TextField(blank=True)),
                ("date", models.DateField()),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("amount", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                ("reference", models.CharField(max_length=60, verbose_name="check or deposit number")),
                (
                    "entry",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="billing.ledgerentry"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PovertyGuideline",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("year", models.PositiveSmallIntegerField(unique=True)),
                ("citation", models.CharField(max_length=200, verbose_name="source")),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                (
                    "first_person",
                    core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14),
                ),
                (
                    "each_further",
                    core.fields.AmountField(
                        currency_field_name="currency",
                        decimal_places=2,
                        max_digits=14,
                        verbose_name="each further person",
                    ),
                ),
            ],
            options={
                "ordering": ("-year",),
            },
        ),
    ]
