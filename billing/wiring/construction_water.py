from collections.abc import Iterator

from django.http import HttpRequest

from accounts.desk import FLAGS, Flag
from accounts.models.customers import Account
from billing.construction_water import CONSTRUCTION_WATER
from billing.models.construction_water import Contractor
from core.menu import MENU, MenuItem, Section
from rates.policy import offered


def contractor_flags(request: HttpRequest, account: Account) -> Iterator[Flag]:
    if account.customer.is_business and (contractor := Contractor.objects.filter(account=account).first()):
        yield Flag("Construction water", url=contractor.get_absolute_url())


MENU.add(MenuItem(Section.WATER, "Construction water", "billing:contractors", offered(CONSTRUCTION_WATER)), order=20)
FLAGS.add(contractor_flags)
