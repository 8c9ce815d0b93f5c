from decimal import Decimal

import django.db.models.deletion
import django.utils.timezone
import djmoney.models.fields
import djmoney.money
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
            name="Arrangement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=160, unique=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="arrangements", to="accounts.account"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("ordinary", "Payment arrangement"),
                            ("winter", "Winter payment plan"),
                            ("heat", "Heat reconnection plan"),
                        ],
                        default="ordinary",
                        max_length=10,
                    ),
                ),
                ("date", models.DateField(verbose_name="agreed")),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("amount", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                ("first_date", models.DateField(verbose_name="first payment due")),
                ("ledger_mark", models.BigIntegerField(default=0)),
                (
                    "monthly_limit",
                    core.fields.OptionalAmountField(
                        blank=True, currency_field_name="currency", decimal_places=2, max_digits=14, null=True
                    ),
                ),
                ("limit_date", models.DateField(blank=True, null=True, verbose_name="limit holds through")),
                ("respread_date", models.DateField(blank=True, null=True, verbose_name="rescheduled")),
                ("note", models.TextField(blank=True)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("standing", "Being kept"),
                            ("completed", "Paid off"),
                            ("broken", "Broken"),
                            ("replaced", "Replaced"),
                        ],
                        db_index=True,
                        default="standing",
                        max_length=10,
                    ),
                ),
                ("ended_date", models.DateField(blank=True, null=True, verbose_name="ended")),
                ("outcome", models.CharField(blank=True, max_length=200)),
            ],
            options={
                "ordering": ("date", "id"),
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("status", "standing")), fields=("account",), name="one_arrangement"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="HeatCheck",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("date", models.DateField(db_index=True)),
                ("source", models.CharField(max_length=200)),
            ],
            options={
                "ordering": ("-id",),
            },
        ),
        migrations.CreateModel(
            name="HeatMessage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("identifier", models.CharField(max_length=200)),
                ("county", models.CharField(blank=True, max_length=6)),
                ("event", models.CharField(max_length=80)),
                ("cancels", models.BooleanField(default=False)),
                ("sent_at", models.DateTimeField()),
                ("first_date", models.DateField()),
                ("last_date", models.DateField(db_index=True)),
                ("series", models.CharField(blank=True, max_length=20)),
                ("references", models.JSONField(default=list)),
                ("source", models.CharField(max_length=200)),
            ],
            options={
                "ordering": ("-sent_at", "-id"),
                "constraints": [
                    models.UniqueConstraint(
                        fields=("identifier", "county", "cancels", "first_date", "last_date"), name="heat_message_once"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="HeatReconnection",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "order",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.serviceorder"
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="heat_reconnections",
                        to="accounts.account",
                    ),
                ),
                ("date", models.DateField()),
            ],
        ),
        migrations.CreateModel(
            name="Installment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "arrangement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="installments",
                        to="collections.arrangement",
                    ),
                ),
                ("due_date", models.DateField()),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("amount", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
            ],
            options={
                "ordering": ("due_date",),
            },
        ),
        migrations.CreateModel(
            name="Lien",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "service",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="liens", to="accounts.service"
                    ),
                ),
                ("date", models.DateField(verbose_name="recorded")),
                ("recording_number", models.CharField(max_length=40, verbose_name="county's recording number")),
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
                        max_digits=14,
                        verbose_name="owed when recorded",
                    ),
                ),
                ("foreclosure_date", models.DateField(blank=True, null=True, verbose_name="referred for foreclosure")),
                ("counsel", models.CharField(blank=True, max_length=120, verbose_name="referred to")),
                ("released_date", models.DateField(blank=True, null=True, verbose_name="released")),
                ("lots", models.ManyToManyField(related_name="liens", to="accounts.premises")),
            ],
            options={
                "ordering": ("date", "id"),
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("released_date", None)), fields=("service",), name="one_lien"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="MedicalHold",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="medical_holds", to="accounts.account"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[("emergency", "Medical emergency"), ("certificate", "Medical certificate")],
                        max_length=12,
                    ),
                ),
                ("date", models.DateField()),
                ("last_date", models.DateField(verbose_name="holds through")),
                ("source", models.CharField(max_length=120, verbose_name="reported or certified by")),
            ],
            options={
                "ordering": ("last_date",),
                "constraints": [
                    models.UniqueConstraint(fields=("account", "kind", "date"), name="one_medical_hold_a_day")
                ],
            },
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=160, unique=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="notices", to="accounts.account"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("disconnect", "Disconnection notice"),
                            ("second", "Second disconnection notice"),
                            ("tenant", "Notice to the tenant"),
                        ],
                        default="disconnect",
                        max_length=10,
                    ),
                ),
                (
                    "first",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="follow_ups",
                        to="collections.notice",
                    ),
                ),
                (
                    "cause",
                    models.CharField(
                        choices=[
                            ("nonpayment", "Nonpayment"),
                            ("access", "No safe access to the meter or equipment"),
                            ("hazard", "A hazardous condition"),
                            ("tampering", "Tampering or diversion"),
                            ("no-holder", "No living person holds the account"),
                            ("harassment", "Harassment of staff or contractors"),
                            ("backflow", "Backflow requirements not met"),
                            ("violation", "A breach of the rules of service"),
                        ],
                        default="nonpayment",
                        max_length=12,
                    ),
                ),
                (
                    "service",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notices",
                        to="accounts.service",
                    ),
                ),
                (
                    "premises",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.premises",
                    ),
                ),
                (
                    "bill",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.bill",
                    ),
                ),
                ("on_door", models.BooleanField(default=False, verbose_name="hung on the door")),
                ("reason", models.TextField(blank=True)),
                ("remedy", models.TextField(blank=True)),
                ("date", models.DateField(db_index=True)),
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
                    ),
                ),
                ("ledger_mark", models.BigIntegerField(default=0)),
                ("deadline_date", models.DateField(verbose_name="last day to comply")),
                ("disconnect_date", models.DateField(verbose_name="disconnection date")),
                ("undelivered_date", models.DateField(blank=True, null=True, verbose_name="marked undelivered")),
                (
                    "ending",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("paid", "Paid or credited"),
                            ("cancelled", "Cancelled"),
                            ("disconnected", "Carried out"),
                        ],
                        max_length=12,
                    ),
                ),
                ("ended_date", models.DateField(blank=True, null=True, verbose_name="ended")),
                ("ending_note", models.CharField(blank=True, max_length=200, verbose_name="why it ended")),
            ],
            options={
                "ordering": ("date", "id"),
            },
        ),
        migrations.CreateModel(
            name="Dispute",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=160, unique=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="disputes", to="accounts.account"
                    ),
                ),
                ("date", models.DateField(verbose_name="raised")),
                (
                    "bill",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.bill",
                    ),
                ),
                (
                    "notice",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="collections.notice",
                    ),
                ),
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
                        verbose_name="amount disputed",
                    ),
                ),
                ("complaint", models.TextField()),
                ("conference_date", models.DateField(blank=True, null=True, verbose_name="informal conference")),
                ("conference_note", models.TextField(blank=True, verbose_name="what was said")),
                (
                    "request_by_date",
                    models.DateField(blank=True, null=True, verbose_name="last day to ask for a hearing"),
                ),
                ("requested_date", models.DateField(blank=True, null=True, verbose_name="hearing asked for")),
                ("hearing_date", models.DateField(blank=True, null=True, verbose_name="hearing")),
                (
                    "outcome",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("upheld", "For the customer, wholly or in part"),
                            ("denied", "Against the customer"),
                            ("dropped", "Dropped by the customer"),
                        ],
                        max_length=10,
                    ),
                ),
                ("decided_date", models.DateField(blank=True, null=True, verbose_name="decided")),
                ("decided_by", models.CharField(blank=True, max_length=120)),
                ("decision", models.TextField(blank=True)),
                (
                    "credit",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.adjustment",
                    ),
                ),
            ],
            options={
                "ordering": ("date", "id"),
            },
        ),
        migrations.CreateModel(
            name="Referral",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="referrals", to="accounts.account"
                    ),
                ),
                ("warned_date", models.DateField(verbose_name="warned")),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                (
                    "warned_amount",
                    core.fields.AmountField(
                        currency_field_name="currency", decimal_places=2, max_digits=14, verbose_name="owed when warned"
                    ),
                ),
                ("earliest_date", models.DateField(verbose_name="may be referred from")),
                ("referred_date", models.DateField(blank=True, null=True, verbose_name="referred")),
                ("agency", models.CharField(blank=True, max_length=120)),
                (
                    "amount",
                    core.fields.AmountField(
                        currency_field_name="currency",
                        decimal_places=2,
                        default=djmoney.money.Money(Decimal("0.00"), "USD"),
                        max_digits=14,
                        verbose_name="debt referred",
                    ),
                ),
                (
                    "fee",
                    core.fields.AmountField(
                        currency_field_name="currency",
                        decimal_places=2,
                        default=djmoney.money.Money(Decimal("0.00"), "USD"),
                        max_digits=14,
                        verbose_name="agency's fee",
                    ),
                ),
                ("closed_date", models.DateField(blank=True, null=True, verbose_name="closed")),
                ("outcome", models.CharField(blank=True, max_length=200)),
            ],
            options={
                "ordering": ("id",),
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("closed_date", None)), fields=("account",), name="one_referral"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Reminder",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "account",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reminders",
                        to="accounts.account",
                    ),
                ),
                ("date", models.DateField(db_index=True)),
                ("due_date", models.DateField()),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("amount", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("account", "due_date"), name="reminded_once")],
            },
        ),
        migrations.CreateModel(
            name="Shutoff",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "order",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.serviceorder"
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="shutoffs", to="accounts.account"
                    ),
                ),
                ("date", models.DateField()),
                (
                    "notice",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="shutoffs",
                        to="collections.notice",
                    ),
                ),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("past_due", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                (
                    "evidence",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.document",
                    ),
                ),
            ],
            options={
                "ordering": ("date", "id"),
            },
        ),
        migrations.CreateModel(
            name="WinterClaim",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="winter_claims", to="accounts.account"
                    ),
                ),
                ("date", models.DateField(verbose_name="claimed")),
                ("season_start_date", models.DateField(verbose_name="season starts")),
                ("season_last_date", models.DateField(verbose_name="season's last day")),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3, null=True
                    ),
                ),
                (
                    "monthly_income",
                    core.fields.OptionalAmountField(
                        blank=True, currency_field_name="currency", decimal_places=2, max_digits=14, null=True
                    ),
                ),
                (
                    "arrears",
                    core.fields.OptionalAmountField(
                        blank=True,
                        currency_field_name="currency",
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        verbose_name="qualifying arrears",
                    ),
                ),
                ("certified_by", models.CharField(blank=True, max_length=120, verbose_name="statement signed by")),
                (
                    "plan",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="collections.arrangement",
                    ),
                ),
                ("denied_date", models.DateField(blank=True, null=True, verbose_name="denied")),
                ("denial", models.TextField(blank=True, verbose_name="why it was denied")),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="WriteOff",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="write_offs", to="accounts.account"
                    ),
                ),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3
                    ),
                ),
                ("amount", core.fields.AmountField(currency_field_name="currency", decimal_places=2, max_digits=14)),
                (
                    "approval",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="billing.approval"
                    ),
                ),
            ],
        ),
    ]
