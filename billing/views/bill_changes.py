from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path

from accounts.desk import back_to
from accounts.models.customers import Account
from billing.bill_changes import bill_a_year_before, bill_before, explain
from billing.models.bills import Bill
from core.duties import Duty, requires
from core.figures import long_date
from core.menu import link
from core.pages import record_page
from core.refusals import Refusal


@requires(Duty.VIEW)
def explain_bill(request: HttpRequest, pk: int) -> HttpResponse:
    bill = get_object_or_404(Bill.objects.select_related("account__customer"), pk=pk)
    earlier = {"the bill before": bill_before(bill), "a year before": bill_a_year_before(bill)}
    return record_page(
        request,
        title=f"Why the bill of {long_date(bill.date)} changed",
        back=back_to(bill.account),
        actions=[link("See the bill", "billing:bill", pk)],
        template="billing/bill_changes.html",
        context={"comparisons": [(name, explain(other, bill) if other else None) for name, other in earlier.items()]},
    )


@requires(Duty.VIEW)
def explain_latest(request: HttpRequest, pk: int) -> HttpResponse:
    latest = Bill.objects.standing().filter(account=get_object_or_404(Account, pk=pk)).order_by("month", "id").last()
    if latest is None:
        raise Refusal("This account has no bill yet.")
    return redirect("billing:explain", latest.pk)


urlpatterns = [
    path("bills/<int:pk>/why/", explain_bill, name="explain"),
    path("accounts/<int:pk>/why/", explain_latest, name="explain-latest"),
]
