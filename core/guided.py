"""A long page that does one thing, made of several small forms."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from django import forms
from django.http import HttpRequest, HttpResponse

from core.forms import OnceField
from core.pages import bound, form_page
from core.refusals import Refusal

Part = TypeVar("Part", bound=forms.BaseForm)
# Form arguments for a part that may be left blank as a whole.
OPTIONAL: dict[str, Any] = {"empty_permitted": True, "use_required_attribute": False}


@dataclass(frozen=True)
class Section:
    title: str
    parts: list[forms.BaseForm]
    intro: str
    # Shown closed until something is typed in it.
    folded: bool

    @property
    def is_touched(self) -> bool:
        return any(part.is_bound and part.has_changed() for part in self.parts)


class Guide(forms.Form):
    """It is valid when all its parts are."""

    key = OnceField()

    def __init__(self, request: HttpRequest) -> None:
        self.posted = bound(request)
        super().__init__(**self.posted)
        self.sections: list[Section] = []

    def section(self, title: str, intro: str = "", *, folded: bool = False) -> None:
        self.sections.append(Section(title, [], intro, folded))

    def part(self, form_class: Callable[..., Part], *args: Any, **options: Any) -> Part:
        """Add a form to the latest section."""
        form = form_class(*args, **self.posted, **options)
        self.sections[-1].parts.append(form)
        return form

    @property
    def parts(self) -> list[forms.BaseForm]:
        return [part for section in self.sections for part in section.parts]

    def is_valid(self) -> bool:
        verdicts = [super().is_valid(), *(part.is_valid() for part in self.parts)]
        return all(verdicts)

    def point_at(self, refusal: Refusal) -> None:
        """Mark the field that a refusal names, as "prefix_name" or else by its bare name."""
        fields = [field for part in self.parts for field in part]
        named = [field for field in fields if field.html_name.replace("-", "_") == refusal.field]
        for field in (named or [field for field in fields if field.name == refusal.field])[:1]:
            field.form.add_error(field.name, str(refusal))


def guided_page(request: HttpRequest, guide: Guide, act: Callable[[], HttpResponse], **page: Any) -> HttpResponse:
    """As `form_page`. A refusal shows at the top, and at its field as well."""

    def act_and_point(_: Guide) -> HttpResponse:
        try:
            return act()
        except Refusal as refusal:
            guide.point_at(refusal)
            raise

    return form_page(request, guide, act_and_point, **{"template": "layout/guided.html", **page})
