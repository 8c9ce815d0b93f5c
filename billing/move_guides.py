"""Lays those parts out as a guided page, and reads back what was asked for."""

from dataclasses import asdict, dataclass
from datetime import date

from django import forms

from accounts.field_forms import MeterReadForm, NewMeterForm
from accounts.forms import ServiceAttributesForm
from accounts.identity_form import IdentityForm
from accounts.mailing_form import MailingForm
from accounts.meter_exchange import Registers, meter_at
from accounts.models.customers import Account
from accounts.models.services import Premises, Service
from billing.applying import Applicant, Filing, services_to_take
from billing.credit_report_form import ask_for_credit_report
from billing.models.moves import Application, MoveOut, RequestedService
from billing.move_forms import (
    ApplicantForm,
    DepositAmountForm,
    LoadForm,
    OccupancyForm,
    PapersForm,
    PersonForm,
    ServiceTickForm,
    StopForm,
    TakeOverForm,
)
from billing.stopping import Stop
from core.guided import OPTIONAL, Guide
from core.money import Money
from rates.models.schedules import CustomerClass, Metering, Schedule
from rates.policy import Policy

JOINT_HOLDERS = 2
_NO_READ = "Without a read for that day, a crew is sent for one."


class StopSections:
    def __init__(self, guide: Guide, account: Account, today: date, *, forwards: bool = True) -> None:
        self.guide = guide
        in_use = account.services.filter(end_date=None).exclude(move_outs__status=MoveOut.Status.WAITING)
        self.services = list(in_use.select_related("schedule", "premises"))
        rents = account.applications.filter(occupancy=Application.Occupancy.TENANT).values("premises")
        lets = in_use.filter(premises__has_tenant=True).exclude(premises__in=rents).exists()
        guide.section("Moving out")
        self.when = guide.part(StopForm, initial={"date": today, "tenant_stays": lets})
        guide.section("Services to stop", _NO_READ)
        self.rows = [
            (
                service,
                guide.part(ServiceTickForm, service, prefix=f"stop{service.pk}"),
                _read_form(guide, service, "Final read"),
            )
            for service in self.services
        ]
        self.forwarding = None
        if forwards:
            guide.section("Forwarding address", f"For the closing bill and any refund. Blank keeps {account.address}.")
            self.forwarding = guide.part(MailingForm, **OPTIONAL)

    @property
    def stop(self) -> Stop:
        return Stop(
            key=str(self.guide.cleaned_data["key"]),
            services={service: _shown(read) for service, tick, read in self.rows if tick.cleaned_data["wanted"]},
            forwarding=self.forwarding.cleaned_data if self.forwarding else {},
            **self.when.cleaned_data,
        )


@dataclass
class _ServiceRow:
    request: RequestedService
    choice: TakeOverForm | None = None
    read: MeterReadForm | None = None
    attributes: ServiceAttributesForm | None = None
    meter: NewMeterForm | None = None
    load: LoadForm | None = None

    def filled(self) -> tuple[RequestedService, Registers | None]:
        request = self.request
        if self.choice:
            request.schedule = self.choice.cleaned_data["schedule"]
        if self.attributes:
            request.attributes = self.attributes.cleaned_data
        if self.meter and (meter := self.meter.meter):
            request.meter = asdict(meter)
        if self.load:
            request.expected_usage = self.load.cleaned_data["expected_usage"]
            request.expected_kw = self.load.cleaned_data.get("expected_kw")
        return request, _shown(self.read)


def draft_requests(application: Application, new: Schedule | None) -> list[RequestedService]:
    """Unsaved: each service at the address that could be taken over, and a new one if it is asked for."""
    takeable = [
        service
        for service in services_to_take(application.premises)
        if service.end_date or service.account_id != application.account_id
    ]
    wanted = [*((service, service.schedule) for service in takeable), *([(None, new)] if new else [])]
    return [RequestedService(application=application, former=former, schedule=schedule) for former, schedule in wanted]


class StartSections:
    def __init__(
        self,
        guide: Guide,
        application: Application,
        requests: list[RequestedService],
        policy: Policy,
        today: date,
        *,
        transfer: bool,
        least_deposit: Money | None,
    ) -> None:
        self.guide, self.application = guide, application
        self.people: list[tuple[PersonForm, IdentityForm]] = []
        self.mailing: forms.BaseForm | None = None
        if not application.account_id:
            self._ask_who([request.schedule for request in requests])
        premises: Premises = application.premises
        guide.section(f"Moving in at {premises.street}")
        self.occupancy = guide.part(OccupancyForm, premises, policy, today, transfer=transfer)
        self.papers = guide.part(PapersForm, requests, policy, today)
        self.rows = [self._ask_about(request) for request in requests]
        guide.section("Deposit")
        self.deposit = guide.part(DepositAmountForm, initial={"deposit": least_deposit})
        self.report = ask_for_credit_report(guide)

    def filled(self, leaving: Stop | None) -> tuple[Application, Filing]:
        application = self.application
        application.key = str(self.guide.cleaned_data["key"])
        for name, value in (self.occupancy.cleaned_data | self.papers.cleaned_data).items():
            setattr(application, name, value)
        people = [(person, identity) for person, identity in self.people if person.cleaned_data]
        filing = Filing(
            requests=[row.filled() for row in self.rows if not row.choice or row.choice.cleaned_data["wanted"]],
            applicants=[Applicant(person.customer, identity.proof) for person, identity in people],
            mailing=self.mailing.cleaned_data if self.mailing else {},
            bill_by_email=bool(people and people[0][0].cleaned_data["bill_by_email"]),
            deposit=self.deposit.cleaned_data["deposit"],
            report=self.report.report,
            leaving=leaving,
        )
        return application, filing

    def _ask_who(self, schedules: list[Schedule]) -> None:
        guide = self.guide
        guide.section("The applicant")
        self.people.append((guide.part(ApplicantForm, schedules), guide.part(IdentityForm)))
        guide.section("Bills go to another address", folded=True)
        self.mailing = guide.part(MailingForm, prefix="mail", **OPTIONAL)
        guide.section("Joint holders", "Each owes the whole bill, which goes to the applicant.", folded=True)
        for place in range(1, JOINT_HOLDERS + 1):
            person = guide.part(PersonForm, prefix=f"joint{place}", **OPTIONAL)
            person.fields["name"].label = f"Joint holder {place}"
            self.people.append((person, guide.part(IdentityForm, prefix=f"joint{place}")))

    def _ask_about(self, request: RequestedService) -> _ServiceRow:
        guide, row, schedule = self.guide, _ServiceRow(request), request.schedule
        prefix = f"start{request.former_id or ''}"
        if former := request.former:
            guide.section(f"{schedule.get_commodity_display()} service", _NO_READ if meter_at(former) else "")
            row.choice = guide.part(TakeOverForm, former, prefix=prefix)
            row.read = _read_form(guide, former, "Read")
        else:
            crew = "If its meter is not there yet, leave that blank and a crew is sent to set it."
            guide.section(f"New service: {schedule.name}", crew if schedule.metering == Metering.REQUIRED else "")
            row.attributes = guide.part(ServiceAttributesForm, schedule, prefix=prefix)
            if schedule.metering != Metering.NONE:
                row.meter = guide.part(NewMeterForm, schedule, **OPTIONAL)
        if schedule.metering != Metering.NONE and schedule.customer_class != CustomerClass.RESIDENTIAL:
            row.load = guide.part(LoadForm, schedule, prefix=prefix)
        return row


def _shown(read: MeterReadForm | None) -> Registers | None:
    return read.shown if read else None


def _read_form(guide: Guide, service: Service, label: str) -> MeterReadForm | None:
    if meter_at(service) is None:
        return None
    return guide.part(MeterReadForm, service, label=label, prefix=f"read{service.pk}", **OPTIONAL)
