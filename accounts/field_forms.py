"""Forms for what is seen at a meter."""

from decimal import Decimal
from typing import Any

from django import forms

from accounts.forms import QuantityField, RegisterFields
from accounts.meter_exchange import NewMeter, Registers
from accounts.models.services import Service
from core.figures import number, short_date
from rates.models.schedules import Commodity, CustomerClass, Schedule

MOST_DIALS = 12


def _registers_of(schedule: Schedule) -> tuple[str, ...]:
    has_demand = schedule.commodity == Commodity.ELECTRIC and schedule.customer_class != CustomerClass.RESIDENTIAL
    return ("kw", "kvarh") if has_demand else ()


class _Shown(RegisterFields):
    @property
    def shown(self) -> Registers | None:
        """None for an optional form that was left blank."""
        given = self.cleaned_data
        if given.get("value") is None:
            return None
        return Registers(given["value"], given.get("kw"), given.get("kvarh"), given.get("received"))


class MeterReadForm(_Shown):
    """A read of the meter that is at a service, with only the registers that it has."""

    def __init__(self, service: Service, *, label: str = "Read", **options: Any) -> None:
        super().__init__(**options)
        installed = service.installations.last()
        is_net = installed and installed.initial_received is not None
        self.ask_only_for(*_registers_of(service.schedule), *(["received"] if is_net else []))
        if installed:
            last = installed.meter.reads.filter(void=False, date__gt=installed.installed_date).order_by("date").last()
            value, day = (last.value, last.date) if last else (installed.initial_read, installed.installed_date)
            self.fields["value"].label = f"{label} of meter {installed.meter}"
            self.fields["value"].help_text = f"It showed {number(value)} on {short_date(day)}."


class NewMeterForm(_Shown):
    number = forms.CharField(label="Meter number", max_length=40)
    multiplier = QuantityField(initial=Decimal(1), min_value=Decimal("0.0001"))
    dials = forms.IntegerField(min_value=1, max_value=MOST_DIALS, required=False)
    remote_switch = forms.BooleanField(label="It can be switched remotely", required=False)
    field_order = ("number", "value", "multiplier", "dials")

    def __init__(self, schedule: Schedule | None, *, is_net: bool = False, **options: Any) -> None:
        super().__init__(prefix="new", **options)
        registers = _registers_of(schedule) if schedule else ()
        self.ask_only_for(*(set(registers) - {"kw"}), *(["received"] if is_net else []))
        self.fields["value"].label = "Its first read"
        if is_net:
            self.fields["received"].required = True

    @property
    def meter(self) -> NewMeter | None:
        given, first = self.cleaned_data, self.shown
        if first is None:
            return None
        return NewMeter(given["number"], first, given["multiplier"], given["dials"], given["remote_switch"])
