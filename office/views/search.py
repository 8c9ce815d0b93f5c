from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path

from accounts.models.customers import Account
from accounts.models.services import Service
from accounts.search import search
from billing.balances import balance_column
from core.duties import Duty, requires


@requires(Duty.VIEW)
def search_page(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "").strip()[:200]
    found = search(text)
    if found.exact_id:
        return redirect("office:account", found.exact_id)
    accounts = (
        Account.objects.filter(pk__in=found.account_ids)
        .select_related("customer")
        .prefetch_related(Prefetch("services", Service.objects.select_related("premises")))
        .annotate(balance=balance_column())
    )
    ranked = sorted(accounts, key=lambda each: (each.number != text, bool(each.closed_date), each.customer.name))
    rows = [(each, dict.fromkeys(str(service.premises) for service in each.services.all())) for each in ranked]
    page = {"title": "Find an account", "searched": text, "rows": rows, "more": found.more}
    return render(request, "office/search.html", page)


urlpatterns = [path("search/", search_page, name="search")]
