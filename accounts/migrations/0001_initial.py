from decimal import Decimal

import django.db.models.deletion
import django.utils.timezone
import djmoney.models.fields
from django.conf import settings
from django.db import migrations, models

import core.actor
import core.encryption
import core.fields
from core.first_migration import FirstMigration


class Migration(FirstMigration):
    initial = True

    dependencies = [
        ("auth", "__first__"),
        ("rates", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="AccountSerial",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ],
        ),
        migrations.CreateModel(
            name="Customer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120)),
                ("is_business", models.BooleanField(default=False, verbose_name="business")),
                ("phone", models.CharField(blank=True, max_length=30)),
                ("email", models.EmailField(blank=True, max_length=254)),
                ("deceased_date", models.DateField(blank=True, null=True, verbose_name="date of death")),
                (
                    "tribal_exemption_date",
                    models.DateField(blank=True, null=True, verbose_name="tribal tax exemption on file since"),
                ),
                (
                    "staff_member",
                    models.ForeignKey(
                        blank=True,
                        help_text="Set when the customer works here, so that someone else approves their credits.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Account",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("street", models.CharField(max_length=120)),
                ("city", models.CharField(max_length=60)),
                ("state", models.CharField(max_length=2)),
                ("zip", models.CharField(max_length=10, verbose_name="ZIP code")),
                ("number", models.CharField(max_length=30, unique=True, verbose_name="account number")),
                (
                    "customer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="accounts", to="accounts.customer"
                    ),
                ),
                ("bill_by_email", models.BooleanField(default=False)),
                ("opened_date", models.DateField(verbose_name="opened")),
                ("closed_date", models.DateField(blank=True, null=True, verbose_name="closed")),
            ],
            options={
                "ordering": ("number",),
            },
        ),
        migrations.CreateModel(
            name="Consent",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="consents", to="accounts.account"
                    ),
                ),
                ("name", models.CharField(max_length=120)),
                (
                    "capacity",
                    models.CharField(
                        choices=[
                            ("landlord", "Landlord"),
                            ("representative", "Representative of the estate"),
                            ("other", "Named by the customer"),
                        ],
                        max_length=16,
                    ),
                ),
                ("phone", models.CharField(blank=True, max_length=30)),
                ("papers", models.CharField(max_length=200)),
                ("signed_date", models.DateField(verbose_name="signed")),
                ("revoked_date", models.DateField(blank=True, null=True, verbose_name="revoked")),
            ],
            options={
                "verbose_name": "privacy waiver",
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="Identity",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "customer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="identities", to="accounts.customer"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("ssn", "Social Security number"),
                            ("license", "Driver's license or state ID"),
                            ("passport", "Passport"),
                            ("ein", "Employer identification number"),
                            ("other", "Other government ID"),
                        ],
                        max_length=10,
                    ),
                ),
                ("number", core.encryption.EncryptedField()),
                (
                    "fingerprint",
                    core.encryption.FingerprintField(
                        blank=True, db_index=True, editable=False, max_length=64, of="number"
                    ),
                ),
                ("ending", models.CharField(max_length=4)),
            ],
            options={
                "verbose_name": "proof of identity",
                "verbose_name_plural": "proofs of identity",
                "constraints": [models.UniqueConstraint(fields=("customer", "kind"), name="one_identity_of_a_kind")],
            },
        ),
        migrations.CreateModel(
            name="JointHolder",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="joint_holders", to="accounts.account"
                    ),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="joint_holdings",
                        to="accounts.customer",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
                "constraints": [models.UniqueConstraint(fields=("account", "customer"), name="joint_holder_once")],
            },
        ),
        migrations.CreateModel(
            name="Meter",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.CharField(max_length=40, unique=True, verbose_name="meter number")),
                (
                    "dials",
                    models.PositiveSmallIntegerField(
                        blank=True, help_text="Without it, no read is a rollover.", null=True
                    ),
                ),
                ("remote_switch", models.BooleanField(default=False, verbose_name="can be switched remotely")),
            ],
            options={
                "ordering": ("number",),
            },
        ),
        migrations.CreateModel(
            name="Note",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.UUIDField(editable=False, null=True, unique=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="notes", to="accounts.account"
                    ),
                ),
                ("date", models.DateField()),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("note", "Note"),
                            ("call-in", "Call from the customer"),
                            ("call-out", "Call to the customer"),
                            ("visit", "Visit"),
                            ("email", "Email"),
                            ("letter", "Letter"),
                        ],
                        default="note",
                        max_length=10,
                    ),
                ),
                ("text", models.TextField()),
                ("pinned", models.BooleanField(default=False, verbose_name="shown at the top of the account")),
            ],
        ),
        migrations.CreateModel(
            name="Premises",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("street", models.CharField(max_length=120)),
                ("city", models.CharField(max_length=60)),
                ("state", models.CharField(max_length=2)),
                ("zip", models.CharField(max_length=10, verbose_name="ZIP code")),
                (
                    "owner",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="properties",
                        to="accounts.customer",
                    ),
                ),
                ("parcel", models.CharField(blank=True, max_length=40, verbose_name="parcel number")),
                ("in_city", models.BooleanField(default=False, verbose_name="inside city limits")),
                (
                    "water_system",
                    models.ForeignKey(
                        blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, to="rates.watersystem"
                    ),
                ),
                ("has_tenant", models.BooleanField(default=False, verbose_name="a tenant lives here")),
            ],
            options={
                "verbose_name_plural": "premises",
            },
        ),
        migrations.CreateModel(
            name="Assembly",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "premises",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="assemblies", to="accounts.premises"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("rpba", "Reduced pressure backflow assembly"),
                            ("dcva", "Double check valve assembly"),
                            ("rpda", "Reduced pressure detector assembly"),
                            ("dcda", "Double check detector assembly"),
                            ("pvba", "Pressure vacuum breaker assembly"),
                            ("svba", "Spill-resistant vacuum breaker assembly"),
                        ],
                        max_length=4,
                    ),
                ),
                ("serial", models.CharField(max_length=40, verbose_name="serial number")),
                (
                    "location",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="where it is, and what it protects against"
                    ),
                ),
                ("installed_date", models.DateField(verbose_name="installed")),
                ("test_due_date", models.DateField(db_index=True, verbose_name="next test")),
                ("removed_date", models.DateField(blank=True, null=True, verbose_name="removed")),
                ("removal_reason", models.CharField(blank=True, max_length=200, verbose_name="why it was removed")),
            ],
            options={
                "verbose_name": "backflow assembly",
                "verbose_name_plural": "backflow assemblies",
                "ordering": ("id",),
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("removed_date", None)),
                        fields=("premises", "serial"),
                        name="assembly_entered_once",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="HighHazard",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "premises",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="high_hazard", to="accounts.premises"
                    ),
                ),
                ("use", models.CharField(max_length=200)),
                ("inspection_due_date", models.DateField(verbose_name="inspection due")),
            ],
        ),
        migrations.CreateModel(
            name="LandlordAgreement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("street", models.CharField(max_length=120)),
                ("city", models.CharField(max_length=60)),
                ("state", models.CharField(max_length=2)),
                ("zip", models.CharField(max_length=10, verbose_name="ZIP code")),
                (
                    "premises",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="landlord_agreements",
                        to="accounts.premises",
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="landlord_agreements",
                        to="accounts.customer",
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="landlord_agreements",
                        to="accounts.account",
                    ),
                ),
                ("signed_date", models.DateField(verbose_name="signed")),
                ("ended_date", models.DateField(blank=True, null=True, verbose_name="ended")),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("ended_date", None)), fields=("premises",), name="one_landlord_agreement"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="PrintBatch",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("date", models.DateField()),
                ("pieces", models.PositiveIntegerField()),
                ("first_zip", models.CharField(max_length=10)),
                ("last_zip", models.CharField(max_length=10)),
                ("duplex", models.BooleanField(verbose_name="two-sided")),
                ("pages", models.PositiveIntegerField(blank=True, null=True)),
                ("file", models.FileField(blank=True, max_length=200, upload_to="")),
            ],
            options={
                "verbose_name_plural": "print batches",
                "ordering": ("-id",),
            },
        ),
        migrations.CreateModel(
            name="Document",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=160, unique=True)),
                (
                    "account",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="documents",
                        to="accounts.account",
                    ),
                ),
                ("kind", models.CharField(max_length=40)),
                ("title", models.CharField(max_length=200)),
                ("date", models.DateField()),
                ("name", models.TextField()),
                ("address", models.TextField(blank=True)),
                ("zip", models.CharField(blank=True, max_length=10, verbose_name="ZIP code")),
                ("email", models.EmailField(blank=True, max_length=254)),
                ("html", models.TextField(blank=True)),
                ("file", models.FileField(blank=True, max_length=200, upload_to="")),
                ("subject", models.TextField(blank=True)),
                ("email_text", models.TextField(blank=True)),
                ("email_html", models.TextField(blank=True)),
                (
                    "channel",
                    models.CharField(
                        choices=[
                            ("paper", "Mail"),
                            ("email", "Email"),
                            ("door", "Left at the door"),
                            ("kept", "Kept on file"),
                        ],
                        max_length=5,
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("kept", "On file"),
                            ("waiting", "Waiting"),
                            ("sending", "Being emailed"),
                            ("emailed", "Emailed"),
                            ("printed", "Printed"),
                            ("unknown", "Email not confirmed"),
                            ("failed", "Could not be emailed"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        max_length=10,
                    ),
                ),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("attempted_at", models.DateTimeField(blank=True, null=True)),
                ("trouble", models.CharField(blank=True, max_length=300)),
                ("emailed_at", models.DateTimeField(blank=True, null=True)),
                ("printed_at", models.DateTimeField(blank=True, null=True)),
                (
                    "batch",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="documents",
                        to="accounts.printbatch",
                    ),
                ),
                ("undelivered_date", models.DateField(blank=True, null=True, verbose_name="came back undelivered")),
            ],
            options={
                "ordering": ("-id",),
                "indexes": [
                    models.Index(fields=["status", "channel"], name="accounts_do_status_f75c29_idx"),
                    models.Index(
                        condition=models.Q(("html", ""), _negated=True), fields=["id"], name="document_to_render"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Read",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "meter",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reads",
                        to="accounts.meter",
                    ),
                ),
                ("date", models.DateField()),
                ("value", models.DecimalField(decimal_places=4, max_digits=16, verbose_name="read")),
                (
                    "kw",
                    models.DecimalField(blank=True, decimal_places=4, max_digits=16, null=True, verbose_name="peak kW"),
                ),
                (
                    "kvarh",
                    models.DecimalField(
                        blank=True, decimal_places=4, max_digits=16, null=True, verbose_name="kVARh read"
                    ),
                ),
                (
                    "received",
                    models.DecimalField(
                        blank=True, decimal_places=4, max_digits=16, null=True, verbose_name="received read"
                    ),
                ),
                ("source", models.CharField(blank=True, max_length=120)),
                ("void", models.BooleanField(default=False)),
                (
                    "verdict",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("rollover", "The register rolled over"),
                            ("earlier-wrong", "The earlier read was too high"),
                        ],
                        max_length=14,
                    ),
                ),
                (
                    "peak_excluded",
                    models.BooleanField(default=False, verbose_name="abnormal peak, left out of the ratchet"),
                ),
                ("note", models.CharField(blank=True, max_length=200)),
            ],
            options={
                "indexes": [models.Index(fields=["meter", "date"], name="accounts_re_meter_i_5238c5_idx")],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("void", False)), fields=("meter", "date"), name="one_read_a_day"
                    ),
                    models.CheckConstraint(condition=models.Q(("value__gte", 0)), name="read_not_negative"),
                ],
            },
        ),
        migrations.CreateModel(
            name="Service",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="services", to="accounts.account"
                    ),
                ),
                (
                    "premises",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="services", to="accounts.premises"
                    ),
                ),
                (
                    "schedule",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="services", to="rates.schedule"
                    ),
                ),
                ("start_date", models.DateField(verbose_name="moved in")),
                ("end_date", models.DateField(blank=True, null=True, verbose_name="moved out")),
                (
                    "converted_date",
                    models.DateField(blank=True, null=True, verbose_name="billed by the former system through"),
                ),
                ("meter_size", models.CharField(blank=True, max_length=12)),
                (
                    "kva",
                    models.DecimalField(
                        blank=True, decimal_places=4, max_digits=16, null=True, verbose_name="transformer kVA"
                    ),
                ),
                ("fixtures", models.DecimalField(decimal_places=4, default=Decimal("1"), max_digits=16)),
                ("lots", models.DecimalField(decimal_places=4, default=Decimal("1"), max_digits=16)),
                (
                    "amps_120",
                    models.DecimalField(
                        blank=True, decimal_places=4, max_digits=16, null=True, verbose_name="nameplate amps at 120 V"
                    ),
                ),
                (
                    "amps_240",
                    models.DecimalField(
                        blank=True, decimal_places=4, max_digits=16, null=True, verbose_name="nameplate amps at 240 V"
                    ),
                ),
                (
                    "watts",
                    models.DecimalField(
                        blank=True, decimal_places=4, max_digits=16, null=True, verbose_name="nameplate watts"
                    ),
                ),
                ("horsepower", models.DecimalField(blank=True, decimal_places=4, max_digits=16, null=True)),
                (
                    "forecast_kw",
                    models.DecimalField(
                        blank=True, decimal_places=4, max_digits=16, null=True, verbose_name="forecast kW"
                    ),
                ),
                (
                    "contract_rate",
                    models.DecimalField(
                        blank=True, decimal_places=8, max_digits=18, null=True, verbose_name="negotiated price"
                    ),
                ),
                ("square_feet", models.DecimalField(blank=True, decimal_places=4, max_digits=16, null=True)),
                ("traits", models.JSONField(blank=True, default=dict)),
                ("opted_out", models.BooleanField(default=False, verbose_name="opted out of an advanced meter")),
                ("electric_heat", models.BooleanField(default=False, verbose_name="heats the home")),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="Contract",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "service",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="contracts", to="accounts.service"
                    ),
                ),
                ("start_date", models.DateField(verbose_name="term begins")),
                ("end_date", models.DateField(blank=True, null=True, verbose_name="term ends")),
                ("approved_date", models.DateField(blank=True, null=True, verbose_name="approved by the Board")),
                (
                    "currency",
                    djmoney.models.fields.CurrencyField(
                        choices=[("USD", "US Dollar")], default="USD", editable=False, max_length=3, null=True
                    ),
                ),
                (
                    "monthly_minimum",
                    core.fields.OptionalAmountField(
                        blank=True, currency_field_name="currency", decimal_places=2, max_digits=14, null=True
                    ),
                ),
                (
                    "contract_kw",
                    models.DecimalField(
                        blank=True, decimal_places=4, max_digits=16, null=True, verbose_name="contract demand, kW"
                    ),
                ),
                (
                    "restricted_kw",
                    models.DecimalField(
                        blank=True, decimal_places=4, max_digits=16, null=True, verbose_name="restricted demand, kW"
                    ),
                ),
                ("restricted_date", models.DateField(blank=True, null=True, verbose_name="restricted from")),
                (
                    "collateral",
                    core.fields.OptionalAmountField(
                        blank=True, currency_field_name="currency", decimal_places=2, max_digits=14, null=True
                    ),
                ),
                ("collateral_form", models.CharField(blank=True, max_length=120, verbose_name="form of collateral")),
                (
                    "reimbursement_date",
                    models.DateField(blank=True, null=True, verbose_name="cost-reimbursement agreement signed"),
                ),
                ("notes", models.TextField(blank=True)),
            ],
            options={
                "ordering": ("start_date",),
            },
        ),
        migrations.CreateModel(
            name="Disconnection",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "service",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="disconnections",
                        to="accounts.service",
                    ),
                ),
                (
                    "cause",
                    models.CharField(
                        choices=[
                            ("nonpayment", "Nonpayment"),
                            ("request", "Customer's request"),
                            ("courtesy", "Courtesy shut-off"),
                            ("hazard", "Hazard or damage"),
                            ("other", "Other cause"),
                        ],
                        max_length=12,
                    ),
                ),
                ("off_date", models.DateField(verbose_name="turned off")),
                ("on_date", models.DateField(blank=True, null=True, verbose_name="turned on")),
            ],
            options={
                "ordering": ("off_date", "id"),
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("on_date", None)), fields=("service",), name="off_only_once"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Installation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "service",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="installations", to="accounts.service"
                    ),
                ),
                (
                    "meter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="installations", to="accounts.meter"
                    ),
                ),
                ("multiplier", models.DecimalField(decimal_places=4, default=Decimal("1"), max_digits=16)),
                ("installed_date", models.DateField(verbose_name="installed")),
                ("removed_date", models.DateField(blank=True, null=True, verbose_name="removed")),
                ("initial_read", models.DecimalField(decimal_places=4, max_digits=16)),
                (
                    "initial_kvarh",
                    models.DecimalField(
                        blank=True, decimal_places=4, max_digits=16, null=True, verbose_name="initial kVARh read"
                    ),
                ),
                (
                    "initial_received",
                    models.DecimalField(
                        blank=True, decimal_places=4, max_digits=16, null=True, verbose_name="initial received read"
                    ),
                ),
            ],
            options={
                "verbose_name": "meter installation",
                "ordering": ("installed_date", "id"),
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("removed_date", None)), fields=("meter",), name="meter_in_one_place"
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("removed_date", None)), fields=("service",), name="one_meter_each"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("multiplier__gt", 0)),
                        name="multiplier_above_zero",
                        violation_error_message="A multiplier must be above zero.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="PastUsage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "service",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="past_usage",
                        to="accounts.service",
                    ),
                ),
                ("start_date", models.DateField()),
                ("end_date", models.DateField()),
                ("usage", models.DecimalField(decimal_places=4, max_digits=16)),
                ("kw", models.DecimalField(blank=True, decimal_places=4, max_digits=16, null=True)),
                ("peak_excluded", models.BooleanField(default=False)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("service", "end_date"), name="past_usage_once"),
                    models.CheckConstraint(
                        condition=models.Q(("end_date__gt", models.F("start_date"))), name="past_usage_has_days"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Requirement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "service",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="requirements", to="accounts.service"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("survey", "Return the cross-connection survey"),
                            ("assembly", "Install a backflow assembly"),
                            ("test", "Send us a backflow test report"),
                            ("valves", "Install check and relief valves"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "assembly",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="requirements",
                        to="accounts.assembly",
                    ),
                ),
                (
                    "assembly_kind",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("rpba", "Reduced pressure backflow assembly"),
                            ("dcva", "Double check valve assembly"),
                            ("rpda", "Reduced pressure detector assembly"),
                            ("dcda", "Double check detector assembly"),
                            ("pvba", "Pressure vacuum breaker assembly"),
                            ("svba", "Spill-resistant vacuum breaker assembly"),
                        ],
                        max_length=4,
                    ),
                ),
                ("detail", models.TextField(blank=True)),
                ("date", models.DateField(verbose_name="asked")),
                ("due_date", models.DateField(verbose_name="due")),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("asked", "Asked"),
                            ("again", "Second survey sent"),
                            ("visit", "Site visit arranged"),
                            ("overdue", "Overdue"),
                            ("notice", "Notice of disconnection given"),
                        ],
                        default="asked",
                        max_length=10,
                    ),
                ),
                ("closed_date", models.DateField(blank=True, db_index=True, null=True, verbose_name="closed")),
                ("outcome", models.CharField(blank=True, max_length=200)),
            ],
            options={
                "ordering": ("due_date", "id"),
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("assembly", None), ("closed_date", None)),
                        fields=("service", "kind"),
                        name="asked_once",
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("closed_date", None)), fields=("assembly",), name="test_asked_once"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="ServiceOrder",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(blank=True, max_length=160)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="orders", to="accounts.account"
                    ),
                ),
                (
                    "premises",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="orders", to="accounts.premises"
                    ),
                ),
                (
                    "service",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="orders",
                        to="accounts.service",
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("connect", "Connect"),
                            ("disconnect", "Disconnect"),
                            ("reconnect", "Reconnect"),
                            ("read", "Re-read"),
                            ("exchange", "Meter exchange"),
                            ("test", "Meter test"),
                            ("courtesy", "Courtesy shut-off"),
                            ("opt-out", "Meter opt-out"),
                            ("new-connection", "New connection"),
                            ("other", "Inspection or other work"),
                        ],
                        max_length=16,
                    ),
                ),
                (
                    "cause",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("nonpayment", "Nonpayment"),
                            ("request", "Customer's request"),
                            ("courtesy", "Courtesy shut-off"),
                            ("hazard", "Hazard or damage"),
                            ("other", "Other cause"),
                        ],
                        max_length=12,
                    ),
                ),
                ("remote", models.BooleanField(default=False, verbose_name="by remote switch")),
                ("urgent", models.BooleanField(default=False, help_text="Not held to the usual days and notice.")),
                ("scheduled_date", models.DateField(verbose_name="scheduled")),
                ("restore_date", models.DateField(blank=True, null=True, verbose_name="to be turned on again")),
                ("instructions", models.TextField(blank=True)),
                ("inspection", models.CharField(blank=True, max_length=80, verbose_name="state inspection approval")),
                ("fee_code", models.CharField(blank=True, max_length=40, verbose_name="fee")),
                ("fee_waiver", models.CharField(blank=True, max_length=200, verbose_name="why there is no fee")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("printed", "Printed"),
                            ("completed", "Completed"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        db_index=True,
                        default="open",
                        max_length=10,
                    ),
                ),
                ("printed_at", models.DateTimeField(blank=True, null=True)),
                ("closed_date", models.DateField(blank=True, null=True, verbose_name="closed")),
                ("crew", models.CharField(blank=True, max_length=80, verbose_name="done by")),
                ("outcome", models.TextField(blank=True)),
                (
                    "read",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.read",
                    ),
                ),
            ],
            options={
                "ordering": ("scheduled_date", "id"),
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("key", ""), _negated=True), fields=("key",), name="ordered_once"
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(
                            ("status__in", ("open", "printed")), models.Q(("kind", "other"), _negated=True)
                        ),
                        fields=("service", "kind", "cause"),
                        name="one_pending_order_of_a_kind",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="OptOut",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "service",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="opt_outs", to="accounts.service"
                    ),
                ),
                ("signed_by", models.CharField(max_length=200, verbose_name="signed by the owner")),
                ("signed_date", models.DateField(verbose_name="signed")),
                (
                    "order",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="opt_out", to="accounts.serviceorder"
                    ),
                ),
            ],
            options={
                "verbose_name": "meter opt-out",
            },
        ),
        migrations.CreateModel(
            name="Survey",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=80, unique=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="surveys", to="accounts.account"
                    ),
                ),
                (
                    "premises",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="surveys", to="accounts.premises"
                    ),
                ),
                ("date", models.DateField()),
                (
                    "cross_connection",
                    models.CharField(
                        blank=True,
                        help_text="Such as a well, sprinklers, a pool or a boiler. Leave it blank if there is none.",
                        max_length=200,
                        verbose_name="unprotected cross connection",
                    ),
                ),
                (
                    "high_hazard",
                    models.CharField(
                        blank=True,
                        help_text="The kind of premises, if it is in Table 9 of WAC 246-290-490.",
                        max_length=200,
                        verbose_name="high-hazard use",
                    ),
                ),
                ("notes", models.TextField(blank=True)),
                ("inspector", models.CharField(blank=True, max_length=80)),
                ("minutes", models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="minutes spent")),
            ],
            options={
                "ordering": ("-date", "-id"),
            },
        ),
        migrations.CreateModel(
            name="Tester",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=80)),
                ("company", models.CharField(blank=True, max_length=80)),
                ("phone", models.CharField(blank=True, max_length=30)),
                ("certificate", models.CharField(max_length=40, unique=True, verbose_name="certificate number")),
                ("certified_date", models.DateField(verbose_name="certified through")),
                ("approved", models.BooleanField(default=True, verbose_name="on our list of approved testers")),
            ],
            options={
                "verbose_name": "backflow tester",
                "ordering": ("name",),
            },
        ),
        migrations.CreateModel(
            name="AssemblyTest",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                (
                    "assembly",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="tests", to="accounts.assembly"
                    ),
                ),
                (
                    "tester",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.tester"
                    ),
                ),
                ("date", models.DateField(verbose_name="tested")),
                ("passed", models.BooleanField()),
                ("notes", models.CharField(blank=True, max_length=200)),
            ],
            options={
                "verbose_name": "backflow test report",
                "ordering": ("-date", "-id"),
                "constraints": [
                    models.UniqueConstraint(fields=("assembly", "date", "passed"), name="test_reported_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="WorkItem",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("key", models.CharField(max_length=160, unique=True)),
                (
                    "account",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="work_items",
                        to="accounts.account",
                    ),
                ),
                ("date", models.DateField()),
                ("title", models.CharField(max_length=200)),
                ("detail", models.TextField(blank=True)),
                (
                    "duty",
                    models.CharField(
                        choices=[
                            ("view_records", "See accounts, bills and lists"),
                            ("write_notes", "Write notes and finish work items"),
                            ("serve_customers", "Open, change and close accounts, and carry out their programs"),
                            ("take_payments", "Take payments"),
                            ("adjust_accounts", "Charge fees, and ask for adjustments and refunds"),
                            ("work_collections", "Make arrangements, and order disconnections and reconnections"),
                            ("see_confidential", "Reveal identity numbers and see income documents"),
                            ("run_billing", "Load files and reads, run billing and correct bills"),
                            ("view_books", "See the books and financial reports"),
                            ("keep_books", "Exchange bank files, edit ledger codes and close the month"),
                            ("approve", "Approve what others ask for, and decide disputes"),
                            ("manage_rates", "Change rates, fees and policy settings"),
                            ("manage_staff", "Add staff and set their roles"),
                            ("view_audit", "Read the audit trail"),
                            ("authorize", "Decide what policy leaves to the general manager"),
                        ],
                        default="serve_customers",
                        max_length=30,
                        verbose_name="for staff who may",
                    ),
                ),
                ("url", models.CharField(blank=True, max_length=200)),
                ("done_at", models.DateTimeField(blank=True, db_index=True, null=True)),
                ("done_by", models.CharField(blank=True, max_length=200)),
                ("outcome", models.CharField(blank=True, max_length=200)),
            ],
            options={
                "ordering": ("date", "id"),
            },
        ),
    ]
