from decimal import Decimal

import django.core.serializers.json
import django.db.models.deletion
import django.utils.timezone
import djmoney.models.fields
import djmoney.money
from django.conf import settings
from django.db import migrations, models

import core.actor
import core.encryption
import core.fields
from core.first_migration import FirstMigration


class Migration(FirstMigration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("auth", "__first__"),
        ("rates", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Approval",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("kind", models.CharField(max_length=20)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="approvals", to="accounts.account"
                    ),
                ),
                ("date", models.DateField(verbose_name="asked")),
                ("summary", models.CharField(max_length=200, verbose_name="request")),
                ("reason", models.TextField()),
                ("grounds", models.CharField(max_length=200, verbose_name="why it needs approval")),
                (
                    "asked_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[("waiting", "Waiting"), ("approved", "Approved"), ("declined", "Declined")],
                        default="waiting",
                        max_length=10,
                    ),
                ),
                (
                    "decided_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("decided_date", models.DateField(blank=True, null=True, verbose_name="decided")),
                ("note", models.TextField(blank=True)),
            ],
            options={
                "ordering": ("-id",),
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("decided_by", models.F("asked_by")), ("status", "approved"), _negated=True),
                        name="second_person_approves",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="AutoPay",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="auto_pays", to="accounts.account"
                    ),
                ),
                (
                    "means",
                    models.CharField(
                        choices=[("bank", "Bank account"), ("card", "Card")], max_length=4, verbose_name="paid from"
                    ),
                ),
                ("start_date", models.DateField(verbose_name="authorized")),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3, null=True
                    ),
                ),
                (
                    "most",
                    core.fields.OptionalAmountField(
                        blank=True,
                        currency_field_name="currency",
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        verbose_name="most to draft",
                    ),
                ),
                ("holder_name", models.CharField(blank=True, max_length=120, verbose_name="name on the bank account")),
                ("routing", core.encryption.EncryptedField(blank=True, verbose_name="routing number")),
                ("bank_account", core.encryption.EncryptedField(blank=True, verbose_name="bank account number")),
                ("last_four", models.CharField(blank=True, max_length=4, verbose_name="bank account’s last digits")),
                ("is_savings", models.BooleanField(default=False, verbose_name="savings account")),
                ("is_corporate", models.BooleanField(default=False, verbose_name="business’s bank account")),
                ("processor_reference", models.CharField(blank=True, max_length=60)),
                ("end_date", models.DateField(blank=True, null=True, verbose_name="ended")),
                ("end_reason", models.CharField(blank=True, max_length=200, verbose_name="why it ended")),
            ],
            options={
                "verbose_name": "Auto Pay",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("end_date", None)), fields=("account",), name="one_auto_pay"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="AvailabilityLetter",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("street", models.CharField(max_length=120)),
                ("city", models.CharField(max_length=60)),
                ("state", models.CharField(max_length=2)),
                ("zip", models.CharField(max_length=10, verbose_name="ZIP code")),
                ("key", models.CharField(max_length=100, unique=True)),
                ("name", models.CharField(max_length=120, verbose_name="issued to")),
                ("parcel", models.CharField(max_length=40, verbose_name="parcel number")),
                ("location", models.CharField(max_length=200, verbose_name="where the parcel is")),
                (
                    "water_system",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="rates.watersystem"
                    ),
                ),
                (
                    "receipt",
                    models.CharField(blank=True, max_length=60, verbose_name="receipt for the letter's charge"),
                ),
                ("permit", models.CharField(blank=True, max_length=60, verbose_name="building permit number")),
                ("permit_date", models.DateField(blank=True, null=True, verbose_name="building permit expires")),
                ("issued_date", models.DateField(verbose_name="issued")),
                ("expiry_date", models.DateField(verbose_name="expires")),
                (
                    "document",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.document"
                    ),
                ),
            ],
            options={
                "ordering": ("-id",),
            },
        ),
        migrations.CreateModel(
            name="Batch",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=160, unique=True)),
                ("date", models.DateField(verbose_name="received")),
                ("label", models.CharField(blank=True, max_length=60)),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                (
                    "control_total",
                    core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14),
                ),
                (
                    "control_count",
                    models.PositiveIntegerField(blank=True, null=True, verbose_name="number of payments"),
                ),
                ("posted_at", models.DateTimeField(blank=True, null=True, verbose_name="posted")),
            ],
            options={
                "verbose_name_plural": "batches",
                "ordering": ("-id",),
            },
        ),
        migrations.CreateModel(
            name="BatchItem",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=160, unique=True)),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="items", to="billing.batch"
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.account"
                    ),
                ),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("received", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("cash", "Cash"),
                            ("check", "Check"),
                            ("money order", "Money order"),
                            ("cashier's check", "Cashier's check"),
                            ("card", "Card"),
                            ("ach", "ACH"),
                            ("unstated", "Not stated"),
                        ],
                        max_length=16,
                    ),
                ),
                ("reference", models.CharField(blank=True, max_length=60)),
                ("gifts", models.JSONField(blank=True, default=dict)),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="Bill",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=120, unique=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="bills", to="accounts.account"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("regular", "Regular"),
                            ("closing", "Closing"),
                            ("corrected", "Corrected"),
                            ("prepay", "PrePay"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "replaces",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.bill",
                    ),
                ),
                ("month", models.DateField(db_index=True)),
                ("date", models.DateField()),
                ("due_date", models.DateField()),
                ("account_number", models.CharField(max_length=30)),
                ("name", models.TextField()),
                ("address", models.TextField()),
                ("zip", models.CharField(max_length=10)),
                ("email", models.EmailField(blank=True, max_length=254)),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                (
                    "previous_balance",
                    core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14),
                ),
                ("payments", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                (
                    "other_activity",
                    core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14),
                ),
                (
                    "new_charges",
                    core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14),
                ),
                ("balance", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                ("past_due", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                (
                    "amount_due",
                    core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14),
                ),
                ("estimated", models.BooleanField()),
                ("ledger_mark", models.BigIntegerField()),
                ("messages", models.JSONField(default=list)),
            ],
        ),
        migrations.CreateModel(
            name="BilledService",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "bill",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="services", to="billing.bill"
                    ),
                ),
                (
                    "service",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="billed",
                        to="accounts.service",
                    ),
                ),
                (
                    "schedule",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="rates.schedule",
                    ),
                ),
                ("schedule_code", models.CharField(max_length=120)),
                ("schedule_name", models.CharField(max_length=160)),
                ("commodity", models.CharField(max_length=10)),
                ("unit", models.CharField(blank=True, max_length=20)),
                ("address", models.CharField(max_length=200)),
                ("fund", models.CharField(max_length=40)),
                ("sequence", models.PositiveIntegerField()),
                ("start_date", models.DateField()),
                ("end_date", models.DateField()),
                ("partial", models.BooleanField()),
                ("months", models.PositiveSmallIntegerField()),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("actual", "Actual read"),
                            ("estimated", "Estimated"),
                            ("unread", "Not read: base rate only"),
                            ("unmetered", "Unmetered"),
                        ],
                        max_length=10,
                    ),
                ),
                ("usage", models.DecimalField(decimal_places=4, max_digits=16, null=True)),
                ("kw", models.DecimalField(decimal_places=4, max_digits=16, null=True)),
                ("kvarh", models.DecimalField(decimal_places=4, max_digits=16, null=True)),
                ("received", models.DecimalField(decimal_places=4, max_digits=16, null=True)),
                ("bank", models.DecimalField(decimal_places=4, max_digits=16, null=True)),
                ("readings", models.JSONField(default=list)),
                ("details", models.JSONField(default=dict)),
                ("note", models.TextField(blank=True)),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("total", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                ("span_start_date", models.DateField()),
                ("span_cycles", models.PositiveSmallIntegerField()),
                ("span_usage", models.DecimalField(decimal_places=4, max_digits=16)),
                (
                    "span_usage_charges",
                    core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14),
                ),
            ],
            options={
                "ordering": ("id",),
                "indexes": [models.Index(fields=["service", "sequence"], name="billing_bil_service_d3d519_idx")],
            },
        ),
        migrations.CreateModel(
            name="BillLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "bill",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="lines", to="billing.bill"
                    ),
                ),
                (
                    "billed_service",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lines",
                        to="billing.billedservice",
                    ),
                ),
                ("kind", models.CharField(max_length=16)),
                ("description", models.CharField(max_length=240)),
                ("quantity", models.DecimalField(decimal_places=8, max_digits=20)),
                ("unit", models.CharField(blank=True, max_length=40)),
                ("unit_price", models.DecimalField(decimal_places=8, max_digits=18)),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("amount", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                ("citation", models.CharField(blank=True, max_length=240)),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="BillingRun",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("month", models.DateField(unique=True)),
                ("through_date", models.DateField(verbose_name="billed through")),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("drafting", "Drafting"),
                            ("review", "In review"),
                            ("posting", "Posting"),
                            ("delivering", "Making and sending bills"),
                            ("posted", "Posted"),
                        ],
                        max_length=10,
                    ),
                ),
                ("posting_date", models.DateField(blank=True, null=True)),
                ("with_documents", models.BooleanField(default=True)),
                ("ordered_by", models.CharField(blank=True, max_length=200)),
            ],
            options={
                "ordering": ("-month",),
            },
        ),
        migrations.CreateModel(
            name="Chunk",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="chunks", to="billing.billingrun"
                    ),
                ),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("drafting", "Drafting"),
                            ("review", "In review"),
                            ("posting", "Posting"),
                            ("delivering", "Making and sending bills"),
                            ("posted", "Posted"),
                        ],
                        max_length=10,
                    ),
                ),
                ("first_id", models.BigIntegerField()),
                ("last_id", models.BigIntegerField()),
                ("queued_at", models.DateTimeField()),
                ("done_at", models.DateTimeField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="ClosedMonth",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("month", models.DateField(unique=True)),
            ],
            options={
                "ordering": ("-month",),
            },
        ),
        migrations.CreateModel(
            name="Contractor",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=100, unique=True)),
                (
                    "account",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="contractor", to="accounts.account"
                    ),
                ),
                (
                    "office_address",
                    models.CharField(blank=True, help_text="If it is not the billing address.", max_length=200),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Acceptance",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=100, unique=True)),
                (
                    "contractor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="%(class)ss", to="billing.contractor"
                    ),
                ),
                ("date", models.DateField()),
                ("project", models.CharField(max_length=120)),
                (
                    "letter",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.document"
                    ),
                ),
            ],
            options={
                "ordering": ("date", "id"),
            },
        ),
        migrations.CreateModel(
            name="Correction",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="corrections", to="accounts.account"
                    ),
                ),
                ("date", models.DateField()),
                (
                    "cause",
                    models.CharField(
                        choices=[
                            ("error", "A wrong read, meter, schedule or other error"),
                            ("tampering", "Tampering"),
                            ("false", "False or inaccurate information from the customer"),
                        ],
                        max_length=10,
                    ),
                ),
                ("reason", models.TextField()),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                (
                    "difference",
                    core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14),
                ),
                ("waived", models.BooleanField(default=False)),
            ],
        ),
        migrations.CreateModel(
            name="Cancellation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("bill", models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, to="billing.bill")),
                (
                    "correction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="cancellations",
                        to="billing.correction",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Discontinuance",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "service",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="discontinuance",
                        to="accounts.service",
                    ),
                ),
                ("date", models.DateField()),
                (
                    "ground",
                    models.CharField(
                        choices=[
                            ("request", "The customer's written request"),
                            ("nonpayment", "Nonpayment of the charge"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "request",
                    models.CharField(
                        blank=True, help_text="Such as its date.", max_length=200, verbose_name="the written request"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="DraftFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("means", models.CharField(choices=[("bank", "Bank account"), ("card", "Card")], max_length=4)),
                ("date", models.DateField()),
                ("effective_date", models.DateField()),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("total", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                ("content", core.encryption.EncryptedField(blank=True)),
                ("withdrawn_date", models.DateField(blank=True, null=True, verbose_name="withdrawn")),
            ],
            options={
                "verbose_name": "Auto Pay file",
                "ordering": ("-id",),
            },
        ),
        migrations.CreateModel(
            name="DraftReview",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "bill",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="draft_review", to="billing.bill"
                    ),
                ),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                (
                    "most",
                    core.fields.AmountField(
                        currency_field_name="currency", decimal_places=2, max_digits=14, verbose_name="most to draft"
                    ),
                ),
                ("note", models.TextField()),
            ],
            options={
                "verbose_name": "Auto Pay review",
            },
        ),
        migrations.CreateModel(
            name="Drawer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("cashier", models.CharField(max_length=150)),
                ("date", models.DateField()),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                (
                    "opening_cash",
                    core.fields.AmountField(
                        currency_field_name="currency",
                        decimal_places=2,
                        default=djmoney.money.Money(0, "USD"),
                        max_digits=14,
                        verbose_name="starting cash",
                    ),
                ),
                ("closed_at", models.DateTimeField(blank=True, null=True, verbose_name="closed")),
                ("closed_by", models.CharField(blank=True, max_length=200)),
                ("note", models.TextField(blank=True)),
            ],
            options={
                "ordering": ("-date", "-id"),
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("closed_at", None)),
                        fields=("cashier", "date"),
                        name="one_open_drawer_a_day",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="DrawerCount",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "drawer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="counts", to="billing.drawer"
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("cash", "Cash"),
                            ("check", "Check"),
                            ("money order", "Money order"),
                            ("cashier's check", "Cashier's check"),
                            ("card", "Card"),
                            ("ach", "ACH"),
                            ("unstated", "Not stated"),
                        ],
                        max_length=16,
                    ),
                ),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("expected", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                ("counted", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
            ],
            options={
                "ordering": ("id",),
                "constraints": [models.UniqueConstraint(fields=("drawer", "method"), name="tender_counted_once")],
            },
        ),
        migrations.CreateModel(
            name="Interruption",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=80, unique=True)),
                (
                    "service",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.service",
                    ),
                ),
                (
                    "water_system",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="rates.watersystem",
                    ),
                ),
                ("reported_at", models.DateTimeField(verbose_name="first reported")),
                ("restored_at", models.DateTimeField(verbose_name="restored")),
                (
                    "percent",
                    models.PositiveSmallIntegerField(default=100, verbose_name="percent of the service that was out"),
                ),
                ("cause", models.CharField(max_length=200)),
            ],
        ),
        migrations.CreateModel(
            name="InterruptionCredit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=120, unique=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.account"
                    ),
                ),
                (
                    "service",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.service"
                    ),
                ),
                ("date", models.DateField()),
                ("fund", models.CharField(max_length=40)),
                ("description", models.CharField(max_length=160)),
                ("arithmetic", models.JSONField(default=list, encoder=django.core.serializers.json.DjangoJSONEncoder)),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                (
                    "amount",
                    core.fields.AmountField(
                        currency_field_name="currency",
                        decimal_places=2,
                        default=djmoney.money.Money(Decimal("0.00"), "USD"),
                        max_digits=14,
                        verbose_name="credit with tax",
                    ),
                ),
                (
                    "tax",
                    core.fields.AmountField(
                        currency_field_name="currency",
                        decimal_places=2,
                        default=djmoney.money.Money(Decimal("0.00"), "USD"),
                        max_digits=14,
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting for approval"),
                            ("posted", "Posted"),
                            ("declined", "Declined"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="posted",
                        max_length=10,
                    ),
                ),
                (
                    "approval",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.approval",
                    ),
                ),
                ("outcome", models.TextField(blank=True, verbose_name="why it was withdrawn")),
                (
                    "interruption",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="credits", to="billing.interruption"
                    ),
                ),
                ("start_at", models.DateTimeField()),
                ("end_at", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="LeakAdjustment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=120, unique=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.account"
                    ),
                ),
                (
                    "service",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.service"
                    ),
                ),
                ("date", models.DateField()),
                ("fund", models.CharField(max_length=40)),
                ("description", models.CharField(max_length=160)),
                ("arithmetic", models.JSONField(default=list, encoder=django.core.serializers.json.DjangoJSONEncoder)),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                (
                    "amount",
                    core.fields.AmountField(
                        currency_field_name="currency",
                        decimal_places=2,
                        default=djmoney.money.Money(Decimal("0.00"), "USD"),
                        max_digits=14,
                        verbose_name="credit with tax",
                    ),
                ),
                (
                    "tax",
                    core.fields.AmountField(
                        currency_field_name="currency",
                        decimal_places=2,
                        default=djmoney.money.Money(Decimal("0.00"), "USD"),
                        max_digits=14,
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting for approval"),
                            ("posted", "Posted"),
                            ("declined", "Declined"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="posted",
                        max_length=10,
                    ),
                ),
                (
                    "approval",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.approval",
                    ),
                ),
                ("outcome", models.TextField(blank=True, verbose_name="why it was withdrawn")),
                (
                    "billed",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="leak_adjustments",
                        to="billing.billedservice",
                    ),
                ),
                ("usage", models.DecimalField(decimal_places=4, max_digits=16)),
                (
                    "last_years_usage",
                    models.DecimalField(decimal_places=4, max_digits=16, verbose_name="usage a year before"),
                ),
                (
                    "usual_usage",
                    models.DecimalField(decimal_places=4, max_digits=16, verbose_name="usage billed as usual"),
                ),
                ("source", models.CharField(max_length=200, verbose_name="source of the leak")),
                ("repaired_date", models.DateField(verbose_name="repaired")),
                ("confirmed_by", models.CharField(max_length=80)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("status__in", ("waiting", "posted"))),
                        fields=("billed",),
                        name="leak_paid_once",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="LedgerAccount",
            fields=[
                ("key", models.CharField(editable=False, max_length=30, primary_key=True, serialize=False)),
                ("code", models.CharField(max_length=30, unique=True)),
                ("name", models.CharField(max_length=80)),
            ],
            options={
                "ordering": ("code",),
            },
        ),
        migrations.CreateModel(
            name="ClosingTotal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "closed",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="totals", to="billing.closedmonth"
                    ),
                ),
                (
                    "books",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="billing.ledgeraccount"
                    ),
                ),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("debits", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                ("credits", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("closed", "books"), name="one_total_a_close")],
            },
        ),
        migrations.CreateModel(
            name="FundCode",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "books",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="fund_codes",
                        to="billing.ledgeraccount",
                        verbose_name="ledger account",
                    ),
                ),
                ("fund", models.CharField(max_length=40)),
                ("code", models.CharField(max_length=30)),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("books", "fund"), name="one_code_a_fund")],
            },
        ),
        migrations.CreateModel(
            name="LedgerEntry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("date", models.DateField(db_index=True)),
                (
                    "debit",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.ledgeraccount",
                    ),
                ),
                (
                    "credit",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.ledgeraccount",
                    ),
                ),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("amount", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                ("fund", models.CharField(blank=True, max_length=40)),
                (
                    "account",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="accounts.account",
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("opening-balance", "Opening Balance"),
                            ("bill", "Bill"),
                            ("donation", "Donation"),
                            ("budget", "Budget billing"),
                            ("prepay", "PrePay charge"),
                            ("payment", "Payment"),
                            ("fee", "Fee"),
                            ("invoice", "Invoice"),
                            ("deposit", "Deposit"),
                            ("interest", "Interest"),
                            ("adjustment", "Adjustment"),
                            ("transfer", "Transfer"),
                            ("refund", "Refund"),
                            ("grant", "Grant"),
                            ("write-off", "Write Off"),
                            ("other", "Other"),
                        ],
                        max_length=16,
                    ),
                ),
                ("code", models.CharField(blank=True, max_length=40)),
                ("description", models.CharField(max_length=200)),
                ("due_date", models.DateField(blank=True, null=True)),
                (
                    "bill",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="billing.bill",
                    ),
                ),
                (
                    "reverses",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.ledgerentry",
                    ),
                ),
                (
                    "settles",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.ledgerentry",
                    ),
                ),
                ("key", models.CharField(blank=True, max_length=160)),
            ],
            options={
                "verbose_name_plural": "ledger entries",
                "constraints": [
                    models.CheckConstraint(condition=models.Q(("amount__gt", 0)), name="entry_above_zero"),
                    models.CheckConstraint(
                        condition=models.Q(("debit", models.F("credit")), _negated=True), name="entry_moves_money"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("account__isnull", False),
                            models.Q(
                                models.Q(("debit__in", ("receivable", "deferred")), _negated=True),
                                models.Q(("credit__in", ("receivable", "deferred")), _negated=True),
                            ),
                            _connector="OR",
                        ),
                        name="receivable_has_account",
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("key", ""), _negated=True), fields=("key",), name="entry_posted_once"
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("reverses__isnull", False)),
                        fields=("reverses",),
                        name="entry_reversed_once",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Adjustment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=160, unique=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="adjustments", to="accounts.account"
                    ),
                ),
                ("date", models.DateField(verbose_name="asked")),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("amount", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                ("description", models.CharField(max_length=120, verbose_name="wording on the bill")),
                ("reason", models.TextField()),
                ("fund", models.CharField(blank=True, max_length=40)),
                (
                    "waives",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="waivers",
                        to="billing.ledgerentry",
                    ),
                ),
                (
                    "approval",
                    models.OneToOneField(
                        blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, to="billing.approval"
                    ),
                ),
                (
                    "entry",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="adjustment",
                        to="billing.ledgerentry",
                    ),
                ),
            ],
            options={
                "ordering": ("-id",),
            },
        ),
        migrations.CreateModel(
            name="Deposit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(blank=True, max_length=140)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="deposits", to="accounts.account"
                    ),
                ),
                ("date", models.DateField()),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("amount", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                (
                    "reason",
                    models.CharField(
                        choices=[
                            ("new-account", "New account"),
                            ("credit-report", "A credit report"),
                            ("payment-record", "The account's payment record"),
                            ("reconnection", "Reconnection after nonpayment"),
                            ("converted", "Held by the former system"),
                        ],
                        max_length=16,
                    ),
                ),
                (
                    "entry",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="deposit", to="billing.ledgerentry"
                    ),
                ),
                ("released_date", models.DateField(blank=True, null=True, verbose_name="released")),
                ("release_reason", models.CharField(blank=True, max_length=200, verbose_name="why it was released")),
                (
                    "credited",
                    core.fields.OptionalAmountField(
                        blank=True, currency_field_name="currency", decimal_places=2, max_digits=14, null=True
                    ),
                ),
                (
                    "interest",
                    core.fields.OptionalAmountField(
                        blank=True, currency_field_name="currency", decimal_places=2, max_digits=14, null=True
                    ),
                ),
            ],
            options={
                "ordering": ("date", "id"),
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("key", ""), _negated=True), fields=("key",), name="deposit_once"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Invoice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=120, unique=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="invoices", to="accounts.account"
                    ),
                ),
                ("title", models.CharField(max_length=120, verbose_name="for")),
                ("note", models.TextField(blank=True)),
                ("date", models.DateField()),
                ("due_date", models.DateField(verbose_name="due")),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("total", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                ("addressee", models.TextField()),
                (
                    "entry",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="invoice", to="billing.ledgerentry"
                    ),
                ),
                ("paid_date", models.DateField(blank=True, null=True, verbose_name="paid")),
                ("void_date", models.DateField(blank=True, null=True, verbose_name="voided")),
                ("void_reason", models.TextField(blank=True, verbose_name="why it was voided")),
            ],
            options={
                "ordering": ("-id",),
            },
        ),
        migrations.CreateModel(
            name="InvoiceLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="lines", to="billing.invoice"
                    ),
                ),
                ("description", models.CharField(max_length=200)),
                ("quantity", models.DecimalField(decimal_places=8, max_digits=20)),
                ("unit", models.CharField(blank=True, max_length=40)),
                ("unit_price", models.DecimalField(decimal_places=8, max_digits=18)),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("amount", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                ("citation", models.CharField(blank=True, max_length=240)),
                (
                    "entry",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.ledgerentry",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="LineExtension",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "name",
                    models.CharField(help_text="Such as the road that it runs along.", max_length=120, unique=True),
                ),
                (
                    "water_system",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="extensions", to="rates.watersystem"
                    ),
                ),
                ("completed_date", models.DateField(verbose_name="construction completed")),
                ("feet", models.PositiveIntegerField(verbose_name="length in feet")),
                (
                    "exclusion",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("shared-cost", "It was not paid for by customers alone"),
                            ("relocation", "It relocates existing facilities"),
                            ("route", "It is not routed as the engineer determined"),
                            ("blocked", "The customer prevents extending it to future customers"),
                            ("backbone", "It is the primary backbone of a subdivision or development"),
                        ],
                        max_length=12,
                    ),
                ),
            ],
            options={
                "ordering": ("name",),
            },
        ),
        migrations.CreateModel(
            name="Offense",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=100, unique=True)),
                (
                    "contractor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="%(class)ss", to="billing.contractor"
                    ),
                ),
                ("date", models.DateField()),
                ("detail", models.TextField(verbose_name="what was seen")),
                (
                    "fine",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="offense",
                        to="billing.invoice",
                    ),
                ),
                (
                    "letter",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.document"
                    ),
                ),
            ],
            options={
                "ordering": ("date", "id"),
            },
        ),
        migrations.CreateModel(
            name="OriginalApplicant",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "extension",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="applicants",
                        to="billing.lineextension",
                    ),
                ),
                (
                    "service",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.service"
                    ),
                ),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                (
                    "paid",
                    core.fields.AmountField(
                        currency_field_name="currency",
                        decimal_places=2,
                        help_text="Without connection fees or facility charges.",
                        max_digits=14,
                        verbose_name="paid for the pipe",
                    ),
                ),
                (
                    "proof",
                    models.CharField(
                        help_text="The invoices or receipts on file.", max_length=200, verbose_name="proof of cost"
                    ),
                ),
                ("permanent", models.BooleanField(default=True, verbose_name="it is their permanent home")),
            ],
            options={
                "ordering": ("id",),
                "constraints": [
                    models.UniqueConstraint(fields=("extension", "service"), name="original_applicant_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="ParallelRun",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("month", models.DateField(unique=True)),
                ("priced_at", models.DateTimeField(null=True)),
            ],
            options={
                "ordering": ("-month",),
            },
        ),
        migrations.CreateModel(
            name="OldBill",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="bills", to="billing.parallelrun"
                    ),
                ),
                (
                    "service",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="accounts.service",
                    ),
                ),
                ("old_rate", models.CharField(blank=True, max_length=120, verbose_name="former rate code")),
                ("start_date", models.DateField()),
                ("end_date", models.DateField()),
                ("usage", models.DecimalField(decimal_places=4, max_digits=16, null=True)),
                ("kw", models.DecimalField(decimal_places=4, max_digits=16, null=True)),
                ("kvarh", models.DecimalField(decimal_places=4, max_digits=16, null=True)),
                ("partial", models.BooleanField(null=True)),
                ("months", models.PositiveSmallIntegerField(null=True)),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("old", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                (
                    "schedule",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="rates.schedule",
                    ),
                ),
                (
                    "new",
                    core.fields.OptionalAmountField(
                        blank=True, currency_field_name="currency", decimal_places=2, max_digits=14, null=True
                    ),
                ),
                (
                    "difference",
                    core.fields.OptionalAmountField(
                        blank=True, currency_field_name="currency", decimal_places=2, max_digits=14, null=True
                    ),
                ),
                (
                    "finding",
                    models.CharField(
                        choices=[
                            ("agrees", "Agrees to the cent"),
                            ("rounding", "Rounding"),
                            ("proration", "Proration"),
                            ("fixed-charge", "A missing fixed charge"),
                            ("another-rate", "Another rate"),
                            ("tax", "A tax or surcharge"),
                            ("discount", "A discount"),
                            ("demand", "Demand or a minimum"),
                            ("unexplained", "No likely cause"),
                            ("unpriced", "Cannot be priced"),
                        ],
                        default="unpriced",
                        max_length=12,
                    ),
                ),
                ("explanation", models.TextField(blank=True)),
                ("lines", models.JSONField(default=list)),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("service", "end_date"), name="one_old_bill_a_read")],
            },
        ),
        migrations.CreateModel(
            name="Payment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=160, unique=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="payments", to="accounts.account"
                    ),
                ),
                ("date", models.DateField(db_index=True)),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("amount", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("cash", "Cash"),
                            ("check", "Check"),
                            ("money order", "Money order"),
                            ("cashier's check", "Cashier's check"),
                            ("card", "Card"),
                            ("ach", "ACH"),
                            ("unstated", "Not stated"),
                        ],
                        max_length=16,
                    ),
                ),
                ("reference", models.CharField(blank=True, max_length=60)),
                ("payer", models.CharField(blank=True, max_length=120, verbose_name="paid by")),
                (
                    "tendered",
                    core.fields.OptionalAmountField(
                        blank=True, currency_field_name="currency", decimal_places=2, max_digits=14, null=True
                    ),
                ),
                (
                    "drawer",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="payments",
                        to="billing.drawer",
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="payments",
                        to="billing.batch",
                    ),
                ),
                (
                    "entry",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="payment", to="billing.ledgerentry"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="CashReport",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "payment",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="cash_report", to="billing.payment"
                    ),
                ),
                ("filed", models.BooleanField()),
                ("date", models.DateField()),
                ("note", models.TextField(blank=True)),
            ],
            options={
                "verbose_name": "Form 8300 decision",
            },
        ),
        migrations.CreateModel(
            name="Draft",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="drafts", to="billing.draftfile"
                    ),
                ),
                (
                    "auto_pay",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="drafts", to="billing.autopay"
                    ),
                ),
                (
                    "bill",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="drafts", to="billing.bill"
                    ),
                ),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("amount", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                ("trace", models.CharField(blank=True, db_index=True, max_length=15)),
                ("last_four", models.CharField(blank=True, max_length=4)),
                (
                    "payment",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="draft",
                        to="billing.payment",
                    ),
                ),
                ("withdrawn", models.BooleanField(default=False)),
            ],
            options={
                "ordering": ("id",),
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("withdrawn", False)), fields=("bill",), name="bill_drafted_once"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="BankNotice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=80, unique=True)),
                ("date", models.DateField()),
                ("code", models.CharField(max_length=3)),
                ("meaning", models.CharField(max_length=80)),
                ("name", models.CharField(max_length=22)),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("amount", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                ("original_trace", models.CharField(max_length=15)),
                (
                    "draft",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notices",
                        to="billing.draft",
                    ),
                ),
                ("outcome", models.CharField(max_length=240)),
            ],
            options={
                "ordering": ("-id",),
            },
        ),
        migrations.CreateModel(
            name="Gift",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "payment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="gifts", to="billing.payment"
                    ),
                ),
                ("code", models.CharField(max_length=40)),
                ("label", models.CharField(max_length=100)),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("amount", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                (
                    "entry",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="gift", to="billing.ledgerentry"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PaymentReversal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "payment",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="reversal", to="billing.payment"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[("returned", "Returned"), ("moved", "Moved"), ("voided", "Voided")], max_length=10
                    ),
                ),
                ("date", models.DateField()),
                (
                    "cause",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("insufficient-funds", "Insufficient funds"),
                            ("account-closed", "Account closed"),
                            ("no-account", "No such bank account"),
                            ("stopped", "Payment stopped"),
                            ("unauthorized", "Not authorized, or charged back"),
                            ("bank-error", "The bank’s error or ours"),
                            ("other", "Another cause"),
                        ],
                        max_length=20,
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                (
                    "fee",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.ledgerentry",
                    ),
                ),
                (
                    "moved_to",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="moved_from",
                        to="billing.payment",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PlannedOutage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=80, unique=True)),
                (
                    "water_system",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="rates.watersystem"
                    ),
                ),
                ("date", models.DateField(verbose_name="notice sent")),
                ("start_at", models.DateTimeField(verbose_name="water off")),
                ("end_at", models.DateTimeField(verbose_name="water back on")),
                ("reason", models.CharField(max_length=200)),
                ("notices", models.PositiveIntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name="PrePay",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="prepay", to="accounts.account"
                    ),
                ),
                ("start_date", models.DateField(verbose_name="joined")),
                ("end_date", models.DateField(blank=True, null=True, verbose_name="left")),
                ("month", models.DateField()),
                ("charged_date", models.DateField(blank=True, null=True, verbose_name="charged up to")),
            ],
            options={
                "verbose_name": "PrePay enrollment",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("end_date", None)), fields=("account",), name="on_prepay_once"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="RateStudy",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("version_ids", models.JSONField()),
                ("fingerprint", models.CharField(db_index=True, max_length=64)),
                ("codes", models.TextField(verbose_name="schedules")),
                ("start_date", models.DateField()),
                ("end_date", models.DateField()),
                ("service_count", models.PositiveIntegerField()),
                ("outdated", models.BooleanField(default=False, verbose_name="a draft changed before it finished")),
            ],
            options={
                "verbose_name_plural": "rate studies",
                "ordering": ("-id",),
            },
        ),
        migrations.CreateModel(
            name="Refund",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=160, unique=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="refunds", to="accounts.account"
                    ),
                ),
                ("date", models.DateField(verbose_name="asked")),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("amount", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                ("payee", models.CharField(max_length=250)),
                ("address", models.TextField()),
                ("reason", models.TextField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting for approval"),
                            ("declined", "Declined"),
                            ("payable", "Ready for a check"),
                            ("issued", "Check issued"),
                            ("cashed", "Cashed"),
                            ("cancelled", "Cancelled"),
                            ("remitted", "Sent to the state"),
                        ],
                        default="waiting",
                        max_length=10,
                    ),
                ),
                (
                    "approval",
                    models.OneToOneField(
                        blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, to="billing.approval"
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
                ("check_number", models.CharField(blank=True, max_length=30)),
                (
                    "paid_entry",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.ledgerentry",
                    ),
                ),
                ("offered_date", models.DateField(blank=True, null=True, verbose_name="payable since")),
                ("ended_date", models.DateField(blank=True, null=True, verbose_name="ended")),
            ],
            options={
                "ordering": ("-id",),
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("check_number", ""), _negated=True),
                        fields=("check_number",),
                        name="check_written_once",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="MoveOut",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=120, unique=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="move_outs", to="accounts.account"
                    ),
                ),
                ("date", models.DateField(verbose_name="moving out")),
                ("entered_date", models.DateField(verbose_name="entered")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting for its day or its read"),
                            ("ended", "Closing bill held"),
                            ("settled", "Finished"),
                            ("cancelled", "Cancelled"),
                        ],
                        db_index=True,
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("hold", models.TextField(blank=True)),
                ("high_bill_accepted", models.BooleanField(default=False)),
                (
                    "bill",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.bill",
                    ),
                ),
                (
                    "refund",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.refund",
                    ),
                ),
                ("services", models.ManyToManyField(related_name="move_outs", to="accounts.service")),
            ],
            options={
                "verbose_name": "move-out",
            },
        ),
        migrations.CreateModel(
            name="Application",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=120, unique=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="applications", to="accounts.account"
                    ),
                ),
                (
                    "premises",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="applications", to="accounts.premises"
                    ),
                ),
                ("date", models.DateField(verbose_name="applied")),
                ("start_date", models.DateField(verbose_name="moving in")),
                (
                    "occupancy",
                    models.CharField(
                        choices=[
                            ("tenant", "Rents it"),
                            ("owner", "Owns it, and lives or works there"),
                            ("landlord", "Owns it, and has a tenant there"),
                            ("vacant", "Owns or manages it, while it is vacant"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "use",
                    models.CharField(
                        choices=[
                            ("single", "One home or other single use"),
                            ("master-metered", "Several dwellings on a master meter"),
                            ("commercial", "Commercial"),
                        ],
                        default="single",
                        max_length=16,
                    ),
                ),
                ("leave_off", models.BooleanField(default=False, verbose_name="service that is off stays off")),
                (
                    "mail_follows",
                    models.BooleanField(default=False, verbose_name="bills go to the new address once service starts"),
                ),
                (
                    "move_out",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="application",
                        to="billing.moveout",
                    ),
                ),
                (
                    "agreement",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.landlordagreement",
                    ),
                ),
                ("signed", models.BooleanField(default=False, verbose_name="the application is signed")),
                ("occupancy_proof", models.CharField(blank=True, max_length=200, verbose_name="proof of occupancy")),
                (
                    "owner_approval",
                    models.CharField(blank=True, max_length=200, verbose_name="owner's approval to turn service on"),
                ),
                ("inspection", models.CharField(blank=True, max_length=80, verbose_name="state inspection approval")),
                (
                    "contract_approval",
                    models.CharField(blank=True, max_length=200, verbose_name="Board's approval of the contract"),
                ),
                (
                    "deposit_waiver",
                    models.CharField(blank=True, max_length=200, verbose_name="why the deposit is waived"),
                ),
                ("papers_due_date", models.DateField(blank=True, db_index=True, null=True, verbose_name="papers due")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("started", "Started"),
                            ("withdrawn", "Withdrawn"),
                            ("denied", "Denied"),
                        ],
                        db_index=True,
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("hold", models.TextField(blank=True)),
                ("outcome", models.TextField(blank=True)),
                ("ruled_out", models.ManyToManyField(blank=True, related_name="+", to="accounts.account")),
            ],
            options={
                "verbose_name": "application for service",
                "verbose_name_plural": "applications for service",
            },
        ),
        migrations.CreateModel(
            name="Connection",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=100, unique=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("new", "New connection"),
                            ("reactivation", "Reactivation of idle service"),
                            ("larger", "Larger meter or more dwellings"),
                            ("sold-lot", "Meter for a lot that was sold"),
                            ("start-water", "Start of water on a ready-to-serve lot"),
                        ],
                        default="new",
                        max_length=12,
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="connections", to="accounts.account"
                    ),
                ),
                (
                    "premises",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="connections", to="accounts.premises"
                    ),
                ),
                (
                    "water_system",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="connections",
                        to="rates.watersystem",
                    ),
                ),
                ("received_date", models.DateField(verbose_name="received")),
                (
                    "application",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="connection",
                        to="billing.application",
                    ),
                ),
                (
                    "service",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="connections",
                        to="accounts.service",
                    ),
                ),
                (
                    "former_service",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.service"
                    ),
                ),
                (
                    "schedule",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="rates.schedule",
                        verbose_name="rate schedule",
                    ),
                ),
                ("meter_size", models.CharField(max_length=12)),
                (
                    "use",
                    models.CharField(
                        choices=[
                            ("single", "One home"),
                            ("dwellings", "Several dwellings or mobile home sites"),
                            ("mixed", "A business and a home together, or offices"),
                            ("commercial", "Any other business or institution"),
                            ("school", "A school whose meter is oversized for fire flow"),
                        ],
                        default="single",
                        max_length=12,
                        verbose_name="it serves",
                    ),
                ),
                ("dwellings", models.PositiveSmallIntegerField(default=1)),
                ("former_meter_size", models.CharField(blank=True, max_length=12)),
                (
                    "former_dwellings",
                    models.PositiveSmallIntegerField(default=1, verbose_name="dwellings served until now"),
                ),
                ("unpaid_since", models.DateField(blank=True, null=True, verbose_name="monthly fee unpaid since")),
                (
                    "has_meter_box",
                    models.BooleanField(
                        default=False, verbose_name="a meter box and its service line are there already"
                    ),
                ),
                (
                    "extension",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.lineextension",
                        verbose_name="line extension used",
                    ),
                ),
                ("extension_feet", models.PositiveIntegerField(blank=True, null=True, verbose_name="feet of it used")),
                (
                    "limiting_factor",
                    models.CharField(blank=True, max_length=200, verbose_name="other reason for a system impact study"),
                ),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("queued", "In the queue"),
                            ("quoting", "To be invoiced"),
                            ("invoiced", "Waiting for payment"),
                            ("paid", "To be connected"),
                            ("expired", "Not connected in time"),
                            ("reserved", "Reserved"),
                            ("connected", "Connected"),
                            ("ended", "Ended"),
                        ],
                        db_index=True,
                        default="quoting",
                        max_length=10,
                    ),
                ),
                ("offered_date", models.DateField(blank=True, null=True, verbose_name="offered")),
                (
                    "invoice",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="connection",
                        to="billing.invoice",
                    ),
                ),
                ("paid_date", models.DateField(blank=True, null=True, verbose_name="paid")),
                ("holders", models.CharField(blank=True, max_length=250, verbose_name="paid in the name of")),
                (
                    "last_date",
                    models.DateField(blank=True, null=True, verbose_name="last day to connect, reserve or be refunded"),
                ),
                ("install_date", models.DateField(blank=True, null=True, verbose_name="installation due")),
                ("arrangement", models.CharField(blank=True, max_length=200, verbose_name="written arrangement")),
                (
                    "order",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="connection",
                        to="accounts.serviceorder",
                    ),
                ),
                ("hold", models.TextField(blank=True)),
                ("closed_date", models.DateField(blank=True, null=True, verbose_name="closed")),
                ("outcome", models.TextField(blank=True)),
                (
                    "refund",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="billing.refund"
                    ),
                ),
            ],
            options={
                "ordering": ("received_date", "id"),
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("stage__in", ("connected", "ended")), _negated=True),
                        fields=("premises",),
                        name="one_open_connection_a_place",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="QuotedCost",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "connection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="costs", to="billing.connection"
                    ),
                ),
                ("code", models.CharField(max_length=40, verbose_name="fee")),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("amount", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                ("basis", models.CharField(max_length=120, verbose_name="estimate, study or contract")),
            ],
            options={
                "ordering": ("id",),
                "constraints": [models.UniqueConstraint(fields=("connection", "code"), name="one_cost_a_fee")],
            },
        ),
        migrations.CreateModel(
            name="Rebate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "applicant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rebates",
                        to="billing.originalapplicant",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="rebates", to="billing.invoice"
                    ),
                ),
                ("date", models.DateField()),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("amount", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                (
                    "entry",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="billing.ledgerentry"
                    ),
                ),
                (
                    "refund",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="billing.refund"
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
                "constraints": [models.UniqueConstraint(fields=("applicant", "invoice"), name="rebated_once")],
            },
        ),
        migrations.CreateModel(
            name="RequestedService",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "application",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="requests", to="billing.application"
                    ),
                ),
                (
                    "former",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="requests",
                        to="accounts.service",
                    ),
                ),
                (
                    "schedule",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="rates.schedule"
                    ),
                ),
                (
                    "attributes",
                    models.JSONField(blank=True, default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder),
                ),
                (
                    "expected_usage",
                    models.JSONField(blank=True, default=list, encoder=django.core.serializers.json.DjangoJSONEncoder),
                ),
                ("expected_kw", models.DecimalField(blank=True, decimal_places=4, max_digits=16, null=True)),
                (
                    "meter",
                    models.JSONField(blank=True, default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder),
                ),
                ("set_date", models.DateField(blank=True, null=True)),
                (
                    "service",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="request",
                        to="accounts.service",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="RunItem",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "run",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="items",
                        to="billing.billingrun",
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="run_items", to="accounts.account"
                    ),
                ),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("ready", "Ready to post"),
                            ("held", "Held"),
                            ("posted", "Posted"),
                            ("not-due", "Nothing to bill"),
                        ],
                        max_length=8,
                    ),
                ),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3, null=True
                    ),
                ),
                (
                    "total",
                    core.fields.OptionalAmountField(
                        blank=True, currency_field_name="currency", decimal_places=2, max_digits=14, null=True
                    ),
                ),
                (
                    "last_total",
                    core.fields.OptionalAmountField(
                        blank=True, currency_field_name="currency", decimal_places=2, max_digits=14, null=True
                    ),
                ),
                ("estimated", models.BooleanField(default=False)),
                ("fingerprint", models.CharField(blank=True, max_length=32)),
                (
                    "bill",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.bill",
                    ),
                ),
                ("services", models.PositiveSmallIntegerField(default=0)),
                ("services_left_off", models.PositiveSmallIntegerField(default=0)),
                ("left_off", models.TextField(blank=True)),
                (
                    "hold_kind",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("low-read", "Read below the last"),
                            ("no-read", "No read"),
                            ("no-demand", "No demand read"),
                            ("high-bill", "High bill"),
                            ("long-period", "Long period"),
                            ("cannot-price", "Cannot be priced"),
                            ("changed", "Changed since review"),
                            ("fault", "Unexpected fault"),
                        ],
                        max_length=12,
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                (
                    "held_service",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.service",
                    ),
                ),
                (
                    "held_read",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.read",
                    ),
                ),
                ("accepted_fingerprint", models.CharField(blank=True, max_length=32)),
                ("to_estimate", models.JSONField(default=list)),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("run", "account"), name="account_once_a_run")],
            },
        ),
        migrations.CreateModel(
            name="StudiedService",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "study",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="results",
                        to="billing.ratestudy",
                    ),
                ),
                (
                    "service",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="accounts.service"
                    ),
                ),
                (
                    "schedule",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="rates.schedule",
                    ),
                ),
                ("months", models.PositiveSmallIntegerField()),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("old", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                ("new", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                ("change", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                ("left_out", models.TextField(blank=True)),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("study", "service"), name="studied_once")],
            },
        ),
        migrations.CreateModel(
            name="SystemCapacity",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "water_system",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="capacity", to="rates.watersystem"
                    ),
                ),
                (
                    "existing_demand",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=16,
                        null=True,
                        verbose_name="existing demand, in meter equivalents",
                    ),
                ),
                (
                    "remaining_capacity",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=16,
                        null=True,
                        verbose_name="remaining permitted capacity, in meter equivalents",
                    ),
                ),
                (
                    "moratorium",
                    models.CharField(
                        blank=True,
                        help_text="The Board's resolution, or the finding that the source is finite.",
                        max_length=200,
                    ),
                ),
                ("available", models.PositiveIntegerField(default=0, verbose_name="connections available")),
                ("release_key", models.CharField(blank=True, max_length=100, verbose_name="release")),
            ],
            options={
                "verbose_name_plural": "system capacities",
            },
        ),
        migrations.CreateModel(
            name="TitleNotice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "premises",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="title_notices",
                        to="accounts.premises",
                    ),
                ),
                ("recorded_date", models.DateField(verbose_name="recorded")),
                ("recording_number", models.CharField(max_length=60, verbose_name="county's recording number")),
                ("released_date", models.DateField(blank=True, null=True, verbose_name="released")),
                (
                    "release_number",
                    models.CharField(blank=True, max_length=60, verbose_name="recording number of the release"),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("released_date", None)), fields=("premises",), name="one_notice_on_a_title"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Truck",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=100, unique=True)),
                (
                    "contractor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="%(class)ss", to="billing.contractor"
                    ),
                ),
                ("date", models.DateField()),
                ("make", models.CharField(max_length=40)),
                ("model", models.CharField(max_length=40)),
                ("license", models.CharField(max_length=20, verbose_name="license number")),
                (
                    "protection",
                    models.CharField(
                        choices=[
                            ("air-gap", "An approved air gap"),
                            ("assembly", "Another approved cross-connection control"),
                            ("none", "None that is approved: the truck failed"),
                        ],
                        max_length=10,
                        verbose_name="cross-connection control",
                    ),
                ),
                ("inspector", models.CharField(max_length=80, verbose_name="inspected by")),
                ("representative", models.CharField(max_length=120, verbose_name="the company's representative")),
                (
                    "invoice",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="billing.invoice"
                    ),
                ),
                (
                    "permit",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.document"
                    ),
                ),
            ],
            options={
                "ordering": ("date", "id"),
            },
        ),
        migrations.CreateModel(
            name="Haul",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=100, unique=True)),
                (
                    "contractor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="%(class)ss", to="billing.contractor"
                    ),
                ),
                ("date", models.DateField()),
                ("loads", models.PositiveSmallIntegerField()),
                ("job", models.CharField(blank=True, max_length=120)),
                (
                    "arrangement",
                    models.CharField(
                        blank=True,
                        help_text="Leave it blank for the designated connection.",
                        max_length=200,
                        verbose_name="management's arrangement for filling on site",
                    ),
                ),
                (
                    "invoice",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="billing.invoice"
                    ),
                ),
                ("trucks", models.ManyToManyField(related_name="+", to="billing.truck")),
            ],
            options={
                "ordering": ("date", "id"),
            },
        ),
    ]
