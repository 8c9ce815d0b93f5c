"""Backflow assemblies, their test reports, and the list of testers."""

import django_filters
import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.cross_connection.assemblies import add_assembly, record_test, remove_assembly
from accounts.cross_connection.requirements import Kind, open_at, service_at
from accounts.forms import PhoneField, ReasonForm, RecordForm
from accounts.models.cross_connection import Assembly, AssemblyTest, Tester
from accounts.views.cross_connections import back_to_record
from accounts.water_services import water_services
from core import clock
from core.duties import Duty, may, requires
from core.figures import long_date
from core.forms import DateField
from core.lists import DayColumn, SearchFilter, day_filter, list_page
from core.menu import Link, link
from core.pages import Facts, bound, done, form_page, record_page


class AssemblyTable(tables.Table):
    serial = tables.Column(linkify=True)
    kind = tables.Column()
    street = tables.Column("Address", accessor="premises__street")
    installed_date = DayColumn()
    test_due_date = DayColumn()


class AssemblyFilter(django_filters.FilterSet):
    q = SearchFilter("serial", "premises__street", label="Serial number or address")
    due = day_filter("test_due_date", "lte", "Test due by")


@requires(Duty.VIEW)
def index(request: HttpRequest) -> HttpResponseBase:
    rows = Assembly.objects.filter(removed_date=None).select_related("premises").order_by("test_due_date", "id")
    return list_page(request, AssemblyTable, rows, title="Backflow assemblies", filters=AssemblyFilter)


def _back(assembly: Assembly) -> Link:
    return Link(str(assembly), assembly.get_absolute_url())


def _facts(assembly: Assembly) -> Facts:
    service, address = service_at(assembly.premises), assembly.premises.address
    yield "Address", Link(address, back_to_record(service).url) if service else address
    yield "Where it is", assembly.location or None
    yield "Installed", long_date(assembly.installed_date)
    if assembly.removed_date:
        yield "Removed", f"{long_date(assembly.removed_date)}: {assembly.removal_reason}"
    else:
        yield "Next test", long_date(assembly.test_due_date)
    for asked in assembly.requirements.open():
        yield asked.get_stage_display(), Link(str(asked), asked.get_absolute_url())


@requires(Duty.VIEW)
def show(request: HttpRequest, pk: int) -> HttpResponse:
    assembly = get_object_or_404(Assembly, pk=pk)
    actions = [
        link("Enter a test report", "accounts:record-test", pk, primary=True),
        link("Record its removal", "accounts:remove-assembly", pk),
    ]
    return record_page(
        request,
        title=str(assembly),
        back=link("Backflow assemblies", "accounts:assemblies"),
        facts=_facts(assembly),
        actions=[] if assembly.removed_date else actions,
        template="accounts/cross_connection/assembly.html",
        context={"tests": assembly.tests.select_related("tester")},
    )


class AssemblyForm(RecordForm):
    last_passed = DateField(label="Last passed a test", required=False, help_text="For one that is not new.")

    class Meta(RecordForm.Meta):
        model = Assembly
        fields = ("kind", "serial", "location", "installed_date")


@requires(Duty.SERVE)
def add(request: HttpRequest, pk: int) -> HttpResponse:
    service = get_object_or_404(water_services(), pk=pk)
    asked, back = open_at(service.premises, Kind.ASSEMBLY).first(), back_to_record(service)
    blank = Assembly(premises=service.premises, kind=asked.assembly_kind if asked else "")

    def act(form: AssemblyForm) -> HttpResponse:
        assembly = add_assembly(form.instance, clock.today(), last_passed=form.cleaned_data["last_passed"])
        return done(request, f"Its next test is due on {long_date(assembly.test_due_date)}.", back.url)

    form = AssemblyForm(**bound(request), instance=blank)
    facts = [("We asked for", asked.get_assembly_kind_display())] if asked else []
    return form_page(request, form, act, title="Enter a backflow assembly", submit="Save", back=back, facts=facts)


class TestForm(forms.Form):
    date = DateField(label="Tested on")
    tester = forms.ModelChoiceField(Tester.objects.all())
    passed = forms.TypedChoiceField(
        label="Result", choices=[("yes", "Passed"), ("no", "Failed")], coerce="yes".__eq__, widget=forms.RadioSelect
    )
    notes = forms.CharField(max_length=200, required=False)


@requires(Duty.SERVE)
def report(request: HttpRequest, pk: int) -> HttpResponse:
    assembly = get_object_or_404(Assembly, pk=pk)

    def act(form: TestForm) -> HttpResponse:
        record_test(AssemblyTest(assembly=assembly, **form.cleaned_data), clock.today())
        due = long_date(assembly.test_due_date)
        return done(request, f"The report is on file. The next test is due on {due}.", assembly.get_absolute_url())

    form, facts = TestForm(**bound(request)), _facts(assembly)
    return form_page(request, form, act, title="Enter a test report", submit="Save", back=_back(assembly), facts=facts)


@requires(Duty.SERVE)
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    assembly = get_object_or_404(Assembly, pk=pk)

    def act(form: ReasonForm) -> HttpResponse:
        remove_assembly(assembly, form.cleaned_data["reason"], clock.today())
        return done(request, "No more tests will be asked of it.", assembly.get_absolute_url())

    intro = "For an assembly that was replaced, or whose hazard is gone. Enter a replacement as a new assembly."
    form, back = ReasonForm(**bound(request)), _back(assembly)
    return form_page(request, form, act, title="Record its removal", intro=intro, submit="Record it", back=back)


class TesterTable(tables.Table):
    name = tables.Column()
    company = tables.Column()
    phone = tables.Column()
    certificate = tables.Column()
    certified_date = DayColumn()
    approved = tables.BooleanColumn(verbose_name="Approved", yesno="Yes,No")


class EditableTesterTable(TesterTable):
    name = tables.Column(linkify=("accounts:edit-tester", [tables.A("pk")]))


@requires(Duty.VIEW)
def testers(request: HttpRequest) -> HttpResponseBase:
    return list_page(
        request,
        EditableTesterTable if may(request.user, Duty.SERVE) else TesterTable,
        Tester.objects.all(),
        title="Backflow testers",
        intro="Letters that call for a test list those who are approved and certified.",
        actions=[link("Add a tester", "accounts:add-tester", primary=True)],
    )


class TesterForm(RecordForm):
    phone = PhoneField(required=False)

    class Meta(RecordForm.Meta):
        model = Tester
        fields = ("name", "company", "phone", "certificate", "certified_date", "approved")


@requires(Duty.SERVE)
def edit_tester(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    tester, back = (
        None if pk is None else get_object_or_404(Tester, pk=pk),
        link("Backflow testers", "accounts:testers"),
    )

    def act(form: TesterForm) -> HttpResponse:
        return done(request, f"Saved {form.save()}.", back.url)

    form = TesterForm(**bound(request), instance=tester)
    return form_page(request, form, act, title=str(tester or "Add a tester"), submit="Save", back=back)


urlpatterns = [
    path("assemblies/", index, name="assemblies"),
    path("assemblies/<int:pk>/", show, name="assembly"),
    path("assemblies/<int:pk>/test/", report, name="record-test"),
    path("assemblies/<int:pk>/remove/", remove, name="remove-assembly"),
    path("services/<int:pk>/assemblies/new/", add, name="add-assembly"),
    path("testers/", testers, name="testers"),
    path("testers/new/", edit_tester, name="add-tester"),
    path("testers/<int:pk>/", edit_tester, name="edit-tester"),
]
