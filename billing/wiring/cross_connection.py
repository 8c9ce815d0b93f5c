"""Where cross-connection control meets billing: the survey that an application waits for, and charges for visits."""

from collections.abc import Iterator
from datetime import date

from django.http import HttpRequest
from django.urls import reverse

from accounts.cross_connection.surveys import AFTER_SURVEY, stale_date
from accounts.cross_connection.terms import SURVEY_AT_APPLICATION
from accounts.desk import FLAGS, SERVICE_ACTIONS, Flag, ServiceAction
from accounts.models.cross_connection import Survey
from accounts.models.customers import Account
from accounts.models.services import Service
from accounts.water_services import water_with
from billing.models.moves import Application
from billing.move_hooks import APPLICATION_CONDITIONS
from billing.moves import carry_on
from billing.statements import AFTER_STATEMENT
from billing.water_visits import NO_ACCESS_CYCLES, charge_inspection, watch_for_unread_meters
from core import clock
from rates.models.schedules import Commodity
from rates.policy import Policy, offered, policy_for


def lacks_survey(application: Application, policy: Policy, today: date) -> bool:
    if application.agreement_id or not policy.enabled(SURVEY_AT_APPLICATION, application.date):
        return False
    answered = application.account.surveys.filter(premises=application.premises_id, date__gt=stale_date(policy, today))
    return application.requests.filter(schedule__commodity=Commodity.WATER).exists() and not answered.exists()


def survey_condition(application: Application, today: date) -> Iterator[str]:
    if lacks_survey(application, Policy(), today):
        yield "We need the cross-connection survey. Enter it from the account’s page."


def survey_flags(request: HttpRequest, account: Account) -> Iterator[Flag]:
    waiting = account.applications.filter(status=Application.Status.WAITING)
    for application in waiting if offered(SURVEY_AT_APPLICATION)(request) else ():
        if lacks_survey(application, policy_for(request), clock.today()):
            url = reverse("billing:application-survey", args=[application.pk])
            yield Flag(f"Service at {application.premises.street} waits for a cross-connection survey.", "warning", url)


def start_what_waited(survey: Survey, today: date) -> None:
    if survey.account.applications.filter(premises=survey.premises, status=Application.Status.WAITING).exists():
        carry_on(survey.premises, today)


def _may_lack_access(request: HttpRequest, service: Service) -> bool:
    return water_with(NO_ACCESS_CYCLES)(request, service) and service.installation is not None


APPLICATION_CONDITIONS.add(survey_condition)
AFTER_SURVEY.add(charge_inspection, start_what_waited)
AFTER_STATEMENT.add(watch_for_unread_meters)
FLAGS.add(survey_flags)
SERVICE_ACTIONS.add(ServiceAction("No access to the meter", "billing:no-access", _may_lack_access), order=74)
