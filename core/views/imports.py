from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.formats import localize
from django.utils.timezone import localtime
from django.views.decorators.http import require_POST

from core.duties import Duty, may, requires
from core.exports import download
from core.imports import uploads
from core.imports.importer import IMPORTERS, Importer, UnknownKind, importer_for
from core.lists import NumberColumn, SearchFilter, list_page
from core.menu import link, permitted
from core.models.audit import audit
from core.models.imports import FileImport, ImportState
from core.pages import bound, form_page, record_page
from core.tables import limits
from core.tasks import start_work


class UploadForm(forms.Form):
    file = forms.FileField()


class ColumnsForm(forms.Form):
    """A menu for each of the file's headings."""

    def __init__(self, importer: type[Importer], headings: list[uploads.Heading], **options: Any) -> None:
        super().__init__(**options)
        self.headings = {f"heading_{place}": heading for place, heading in enumerate(headings)}
        columns = [(each.name, f"{each.label}{' (required)' * each.required}") for each in importer.columns]
        for name, heading in self.headings.items():
            self.fields[name] = forms.ChoiceField(
                label=heading.text,
                choices=[("", "Leave out"), *columns],
                initial=heading.column,
                required=False,
                widget=forms.Select({"class": "form-select form-select-sm"}),
            )

    def rows(self) -> list[tuple[forms.BoundField, list[str]]]:
        return [(self[name], heading.samples) for name, heading in self.headings.items()]

    def clean(self) -> None:
        self.choices: dict[str, str] = {}
        for name, heading in self.headings.items():
            column = self.cleaned_data.get(name)
            if column and (first := self.choices.setdefault(column, heading.text)) != heading.text:
                self.add_error(None, f"“{first}” and “{heading.text}” are both taken for the same column.")


class ImportTable(tables.Table):
    name = tables.Column("File", linkify=True)
    kind = tables.Column()
    created_at = tables.DateTimeColumn(verbose_name="Received")
    created_by = tables.Column("By")
    state = tables.Column()
    added = NumberColumn("New")
    skipped = NumberColumn("Already in")
    rejected = NumberColumn("Bad")

    def render_kind(self, value: str) -> str:
        return importer_for(value).title


class ImportFilter(django_filters.FilterSet):
    search = SearchFilter("name", "created_by", "kind")
    state = django_filters.ChoiceFilter(choices=ImportState.choices, label="State")


def _importer(request: HttpRequest, kind: str, *, looking: bool = False) -> type[Importer]:
    """Each kind names its own duty. An auditor may look at any."""
    try:
        importer = importer_for(kind)
    except UnknownKind:
        raise Http404 from None
    if not may(request.user, importer.duty) and not (looking and may(request.user, Duty.AUDIT)):
        raise PermissionDenied(importer.duty.label)
    return importer


def _record(request: HttpRequest, pk: int, *, looking: bool = False) -> tuple[FileImport, type[Importer]]:
    record = get_object_or_404(FileImport, pk=pk)
    return record, _importer(request, record.kind, looking=looking)


def _started(record: FileImport) -> HttpResponse:
    start_work(record)
    return redirect("core:import-columns", record.pk) if record.state == ImportState.MATCHING else redirect(record)


@requires(Duty.VIEW)
def list_imports(request: HttpRequest) -> HttpResponseBase:
    kinds = [each for each in IMPORTERS if may(request.user, each.duty) and each.offered(request)]
    seen = IMPORTERS if may(request.user, Duty.AUDIT) else kinds
    return list_page(
        request,
        ImportTable,
        FileImport.objects.filter(kind__in=[each.kind for each in seen]).defer("findings"),
        title="Imports",
        filters=ImportFilter,
        empty="No file has come in yet.",
        template="core/imports/list.html",
        context={"kinds": [(each.kind, each.title, each.description) for each in kinds]},
    )


@requires(Duty.VIEW, duty_for=lambda kind: importer_for(kind).duty)
def upload(request: HttpRequest, kind: str) -> HttpResponse:
    importer = _importer(request, kind)
    form = UploadForm(**bound(request))
    formats = "Excel, CSV or tab-separated text, up" if importer.columns else "Up"
    form.fields["file"].help_text = f"{formats} to {limits.MAX_BYTES // limits.MEGABYTE} MB."
    return form_page(
        request,
        form,
        lambda form: _started(uploads.receive(importer, form.cleaned_data["file"])),
        title=f"Upload {importer.title[0].lower()}{importer.title[1:]}",
        submit="Upload" if importer.answers else "Upload and check",
        back=link("Imports", "core:imports"),
        intro=importer.description,
        template="core/imports/upload.html",
        context={"kind": importer.kind, "columns": importer.columns, "stores": not importer.answers},
    )


@requires(Duty.BILL)
def upload_reads(request: HttpRequest) -> HttpResponse:
    return upload(request, "reads")


@requires(Duty.VIEW)
def download_template(request: HttpRequest, kind: str) -> FileResponse:
    importer = _importer(request, kind)
    if request.GET.get("format") == "xlsx":
        return FileResponse(uploads.blank_workbook(importer), as_attachment=True, filename=f"{importer.kind}.xlsx")
    return download(importer.kind, "csv", [column.name for column in importer.columns], [])


@requires(Duty.VIEW)
def match_columns(request: HttpRequest, pk: int) -> HttpResponse:
    record, importer = _record(request, pk)
    if not record.layout or record.is_working or record.state == ImportState.IMPORTED:
        return redirect(record)

    def check(form: ColumnsForm) -> HttpResponse:
        uploads.order_check(record, form.choices)
        return _started(record)

    return form_page(
        request,
        ColumnsForm(importer, uploads.headings_of(record), **bound(request)),
        check,
        title=f"Match the columns of {record.name}",
        submit="Check the file",
        back=link("Imports", "core:imports"),
        intro="Say what each heading holds. The next file with these headings will be read in the same way.",
        template="core/imports/columns.html",
        context={"columns": importer.columns},
    )


@requires(Duty.VIEW)
def show_import(request: HttpRequest, pk: int) -> HttpResponse:
    record, importer = _record(request, pk, looking=True)
    progress = uploads.progress_of(record) if record.is_working else None
    if request.headers.get("HX-Request"):
        if not record.is_working:
            return HttpResponse(headers={"HX-Refresh": "true"})
        return render(request, "core/imports/progress.html", {"record": record, "progress": progress})
    may_act, is_in = may(request.user, importer.duty), record.state == ImportState.IMPORTED
    actions = permitted(request, importer.next_steps()) if is_in else []
    if may_act and record.layout and not is_in and not record.is_working:
        actions.append(
            link("Match the columns", "core:import-columns", pk, primary=record.state == ImportState.MATCHING)
        )
    if may_act and not record.is_working:
        actions.append(link("Upload another file", "core:upload", record.kind))
    labels = {
        record.choices.get(column.name): column.label for column in importer.columns if record.choices.get(column.name)
    }
    return record_page(
        request,
        title=f"{importer.title}: {record.name}",
        back=link("Imports", "core:imports"),
        actions=actions,
        facts=[
            ("File", link(record.name, "core:import-file", pk, "original")),
            ("Received", localize(localtime(record.created_at))),
            ("From", record.created_by),
            *([("Imported", localize(localtime(record.finished_at))), ("By", record.ordered_by)] if is_in else []),
        ],
        template="core/imports/record.html",
        context={
            "record": record,
            "found": record.findings,
            "progress": progress,
            "may_act": may_act,
            "headings": [(each, labels.get(each)) for each in record.findings.get("headings", ())],
        },
    )


@requires(Duty.VIEW)
@require_POST
def confirm_import(request: HttpRequest, pk: int) -> HttpResponse:
    record, _ = _record(request, pk)
    uploads.order_import(record, skip_bad="skip_bad" in request.POST)
    return _started(record)


@requires(Duty.VIEW)
@require_POST
def check_again(request: HttpRequest, pk: int) -> HttpResponse:
    record, _ = _record(request, pk)
    if not record.is_working:
        uploads.order_check(record)
    return _started(record)


@requires(Duty.VIEW)
def download_file(request: HttpRequest, pk: int, which: str) -> FileResponse:
    record, _ = _record(request, pk, looking=True)
    stored = {"original": record.file, "rejected": record.rejected_rows, "answers": record.answers}.get(which)
    if not stored:
        raise Http404
    name = record.name if which == "original" else f"{record.name.rpartition('.')[0] or record.name}-{which}.csv"
    audit(f"Downloaded the imported file {name}")
    return FileResponse(stored.open("rb"), as_attachment=True, filename=name, content_type="application/octet-stream")


urlpatterns = [
    path("imports/", list_imports, name="imports"),
    path("imports/new/reads/", upload_reads, name="upload-reads"),
    path("imports/new/<slug:kind>/", upload, name="upload"),
    path("imports/new/<slug:kind>/template/", download_template, name="import-template"),
    path("imports/<int:pk>/", show_import, name="import"),
    path("imports/<int:pk>/columns/", match_columns, name="import-columns"),
    path("imports/<int:pk>/confirm/", confirm_import, name="confirm-import"),
    path("imports/<int:pk>/check/", check_again, name="check-import"),
    path("imports/<int:pk>/files/<slug:which>/", download_file, name="import-file"),
]
