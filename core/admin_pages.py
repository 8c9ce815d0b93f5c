"""Makes the Django admin look and work like the office's own pages."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any, ClassVar, TypeVar

import django_filters
import django_tables2 as tables
from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db import models
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, path

from core.admin_access import DutyAdminMixin
from core.duties import Duty, may, requires
from core.forms import DateInput, NumberField
from core.lists import list_page
from core.menu import Link, link, permitted

Model = TypeVar("Model", bound=models.Model)


class TrimmedField(NumberField):
    """Shows 0.066 where the database holds 0.06600000."""

    def prepare_value(self, value: Any) -> Any:
        return f"{value.normalize():f}" if isinstance(value, Decimal) else value


def plain_formfield(field: "models.Field[Any, Any]", **options: Any) -> forms.Field | None:
    """The office's widgets in place of the admin's, which need its scripts."""
    if isinstance(field, models.DateField):
        options.setdefault("widget", DateInput)
    elif isinstance(field, models.ManyToManyField):
        options.setdefault("widget", forms.CheckboxSelectMultiple)
    elif type(field) is models.DecimalField:
        options.setdefault("form_class", TrimmedField)
    return field.formfield(**options)


class OfficeAdmin(DutyAdminMixin, admin.ModelAdmin[Model]):
    change_form_template = "admin/office_form.html"
    delete_confirmation_template = "admin/office_delete.html"
    view_on_site = False

    table: ClassVar[type[tables.Table]]
    filters: ClassVar[type[django_filters.FilterSet] | None] = None
    intro = ""

    def page_link(self, label: str, page: str, *args: object, primary: bool = False) -> Link:
        return link(label, f"admin:{self.opts.app_label}_{self.opts.model_name}_{page}", *args, primary=primary)

    def list_link(self) -> Link:
        return self.page_link(str(self.opts.verbose_name_plural).capitalize(), "changelist")

    def extra_page(
        self, route: str, view: Callable[..., HttpResponse], name: str, duty: Duty | None = None
    ) -> URLPattern:
        """A page beside the admin's own. Unless it names a duty, it needs the one that may make changes."""
        needed = duty or self.duty

        def checked(request: HttpRequest, **arguments: Any) -> HttpResponse:
            if not may(request.user, needed):
                raise PermissionDenied(needed.label)
            return view(request, **arguments)

        page = requires(needed)(self.admin_site.admin_view(checked))
        return path(route, page, name=f"{self.opts.app_label}_{self.opts.model_name}_{name}")

    def list_actions(self, request: HttpRequest) -> Iterable[Link]:
        if self.has_add_permission(request):
            yield self.page_link(f"Add {self.opts.verbose_name}", "add", primary=True)

    def list_context(self, request: HttpRequest) -> dict[str, Any]:
        return {}

    def list_rows(self, request: HttpRequest) -> models.QuerySet[Model]:
        return self.get_queryset(request)

    def record_actions(self, request: HttpRequest, record: Model) -> Iterable[Link]:
        return ()

    def record_context(self, request: HttpRequest, record: Model | None) -> dict[str, Any]:
        return {}

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        if not self.has_view_permission(request):
            raise PermissionDenied(Duty.VIEW.label)
        return list_page(
            request,
            self.table,
            self.list_rows(request),
            title=self.list_link().label,
            filters=self.filters,
            actions=self.list_actions(request),
            intro=self.intro,
            template=str(self.change_list_template or "layout/list.html"),
            context=self.list_context(request),
        )

    def render_change_form(
        self,
        request: HttpRequest,
        context: dict[str, Any],
        add: bool = False,
        change: bool = False,
        form_url: str = "",
        obj: Model | None = None,
    ) -> HttpResponse:
        context |= {"back": self.list_link(), "editable": add or self.has_change_permission(request, obj)}
        if obj and not add:
            context |= {"title": str(obj), "actions": permitted(request, self.record_actions(request, obj))}
        context |= self.record_context(request, None if add else obj)
        return super().render_change_form(request, context, add, change, form_url, obj)

    def formfield_for_dbfield(
        self, db_field: "models.Field[Any, Any]", request: HttpRequest, **options: Any
    ) -> forms.Field | None:
        return plain_formfield(db_field, **options)
