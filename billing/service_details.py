"""A bill's copy of the details by which its service was priced, such as meter size or number of lights."""

from copy import copy
from typing import Any

from accounts.models.services import PRICED_ATTRIBUTES, Service
from billing.models.bills import BilledService

_FIELDS: list[Any] = [Service._meta.get_field(name) for name in (*PRICED_ATTRIBUTES, "traits", "opted_out")]
_DEFAULTS = {field.name: field.get_default() for field in _FIELDS}


def copy_details(service: Service) -> dict[str, Any]:
    details = {name: value for name, default in _DEFAULTS.items() if (value := getattr(service, name)) != default}
    return {name: value if isinstance(value, bool | dict) else str(value) for name, value in details.items()}


def as_billed(service: Service, billed: BilledService) -> Service:
    """A copy of the service with the details that it had on that bill. It is not for saving."""
    then = copy(service)
    for field in _FIELDS:
        setattr(then, field.name, field.to_python(billed.details.get(field.name, _DEFAULTS[field.name])))
    return then
