from django.db import migrations

from core.triggers import append_only


class Migration(migrations.Migration):
    dependencies = [("billing", "0001_initial"), ("core", "0001_initial")]

    operations = [
        append_only(
            "billing_ledgerentry",
            "billing_bill",
            "billing_billedservice",
            "billing_billline",
            "billing_cancellation",
            "billing_correction",
            "billing_payment",
            "billing_paymentreversal",
            "billing_gift",
            "billing_closingtotal",
            "billing_drawercount",
            "billing_invoiceline",
            "core_auditentry",
        )
    ]
