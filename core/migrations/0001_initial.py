import django.utils.timezone
from django.db import migrations, models

import core.actor
import core.models.imports
from core.first_migration import FirstMigration


class Migration(FirstMigration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="AuditEntry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("actor", models.CharField(default=core.actor.current_actor, max_length=200)),
                ("action", models.TextField()),
                ("account_id", models.BigIntegerField(blank=True, db_index=True, null=True)),
                ("changes", models.JSONField(blank=True, default=dict)),
            ],
            options={
                "verbose_name_plural": "audit entries",
                "ordering": ("-id",),
            },
        ),
        migrations.CreateModel(
            name="Closure",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField(unique=True)),
                ("reason", models.CharField(max_length=100)),
            ],
            options={
                "verbose_name": "office closure",
                "ordering": ("-date",),
            },
        ),
        migrations.CreateModel(
            name="Duties",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ],
            options={
                "permissions": (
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
                ),
                "managed": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="FileImport",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("created_by", models.CharField(default=core.actor.current_actor, editable=False, max_length=200)),
                ("kind", models.CharField(max_length=30)),
                ("name", models.CharField(max_length=255, verbose_name="file")),
                ("file", models.FileField(upload_to=core.models.imports._stored_name)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("matching", "Columns to be matched"),
                            ("checking", "Being checked"),
                            ("checked", "Checked, not imported"),
                            ("importing", "Being imported"),
                            ("imported", "Imported"),
                            ("answered", "Answered"),
                            ("refused", "Refused"),
                        ],
                        default="matching",
                        max_length=10,
                    ),
                ),
                ("layout", models.CharField(blank=True, max_length=64)),
                ("choices", models.JSONField(blank=True, default=dict)),
                ("skip_bad", models.BooleanField(default=False)),
                ("ordered_by", models.CharField(blank=True, max_length=200)),
                ("finished_at", models.DateTimeField(blank=True, null=True)),
                ("added", models.PositiveIntegerField(default=0)),
                ("skipped", models.PositiveIntegerField(default=0, verbose_name="already imported")),
                ("rejected", models.PositiveIntegerField(default=0)),
                ("warned", models.PositiveIntegerField(default=0)),
                ("refusal", models.TextField(blank=True)),
                ("findings", models.JSONField(blank=True, default=dict)),
                ("rejected_rows", models.FileField(blank=True, upload_to=core.models.imports._stored_name)),
                ("answers", models.FileField(blank=True, upload_to=core.models.imports._stored_name)),
            ],
            options={
                "verbose_name": "import",
                "ordering": ("-id",),
            },
        ),
    ]
