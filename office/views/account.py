from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path

from billing.balances import standing
from core import clock
from core.duties import Duty, requires
from office import account_page
from office.timeline import timeline

RECENT_EVENTS = 10


@requires(Duty.VIEW)
def show_account(request: HttpRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(account_page.accounts_for_page(), pk=pk)
    today = clock.today()
    buttons, menus = account_page.action_bar(request, account)
    page = {
        "title": str(account),
        "account": account,
        "buttons": buttons,
        "menus": menus,
        "flags": account_page.flags(request, account),
        "standing": standing(account, today),
        "last_payment": account_page.last_payment(account, today),
        "last_bill": account.bills.filter(cancellation=None).order_by("id").last(),
        "cards": account_page.service_cards(request, account),
        "panels": account_page.panels(request, account),
        "events": timeline(account)[:RECENT_EVENTS],
    }
    return render(request, "office/account.html", page)


urlpatterns = [path("accounts/<int:pk>/", show_account, name="account")]
