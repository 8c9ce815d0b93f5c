"""HTML to PDF. WeasyPrint is slow to import, so it is imported here alone, on first use."""

import atexit
import gc
import mimetypes
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache, lru_cache
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple

import font_source_sans_pro
import pikepdf
from django.conf import settings
from django.template.loader import render_to_string

DOCUMENTS = Path(settings.BASE_DIR) / "templates" / "documents"
FONTS = Path(font_source_sans_pro.__file__).parent / "files"

# Pango's font map is shared between documents, and is not safe across threads.
_rendering = threading.Lock()


class _Stationery(NamedTuple):
    # The form lives only as long as its PDF is open.
    pdf: pikepdf.Pdf
    form: pikepdf.Object


def render_pdf(template: str, context: Mapping[str, Any]) -> bytes:
    """Render a template that extends `documents/base.html`, whose letterhead is `context["utility"]`."""
    return html_to_pdf(render_to_string(template, dict(context)))


def html_to_pdf(html: str, stylesheet: str = "document.css", *, stationery: str = "") -> bytes:
    """`stationery` is the HTML of a page to print under page one. It is rendered once, and then reused."""
    with _rendering, _collector_paused():
        pdf = _write(html, stylesheet)
        return _printed_on(_stationery(stationery, stylesheet), pdf) if stationery else pdf


def _write(html: str, stylesheet: str) -> bytes:
    import weasyprint  # noqa: PLC0415

    source = weasyprint.HTML(string=html, url_fetcher=asset_fetcher())
    pdf: bytes = source.write_pdf(stylesheets=[_stylesheet(stylesheet)], font_config=_fonts())
    return pdf


@lru_cache(maxsize=4)
def _stationery(html: str, stylesheet: str) -> _Stationery:
    """The form is made once, because each one that is made stays in its PDF's memory."""
    pdf = pikepdf.open(BytesIO(_write(html, stylesheet)))
    return _Stationery(pdf, pdf.pages[0].as_form_xobject())


def _printed_on(stationery: _Stationery, pdf: bytes) -> bytes:
    output = BytesIO()
    with pikepdf.open(BytesIO(pdf)) as document:
        document.pages[0].add_underlay(stationery.form, rect=None)
        document.save(output, object_stream_mode=pikepdf.ObjectStreamMode.generate)
    return output.getvalue()


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A layout is a web of objects that all die together, so one collection afterwards does the work of many."""
    gc.disable()
    try:
        yield
    finally:
        gc.collect(0)
        gc.enable()


@cache
def _assets() -> dict[str, Path]:
    files = [*FONTS.glob("*.ttf"), *DOCUMENTS.glob("*.css")]
    return {f"asset:{file.name}": file for file in files}


@cache
def asset_fetcher() -> Any:
    from weasyprint.urls import URLFetcher, URLFetcherResponse  # noqa: PLC0415

    class OwnAssets(URLFetcher):
        """Serves our fonts and stylesheets by name. No document can reach the network or any other file."""

        def fetch(self, url: str, headers: object = None) -> URLFetcherResponse:
            if url not in _assets():
                raise ValueError(f"{url} is not one of Meterbook's assets.")
            kind = mimetypes.guess_type(_assets()[url])[0] or "application/octet-stream"
            return URLFetcherResponse(url, _assets()[url].read_bytes(), {"Content-Type": kind})

    return OwnAssets()


@cache
def _fonts() -> Any:
    from weasyprint.text.fonts import FontConfiguration  # noqa: PLC0415

    return FontConfiguration()


@cache
def _stylesheet(name: str) -> Any:
    import weasyprint  # noqa: PLC0415

    return weasyprint.CSS(url=f"asset:{name}", url_fetcher=asset_fetcher(), font_config=_fonts())


@atexit.register
def _release_fonts() -> None:
    """WeasyPrint deletes its copies of the fonts when they are released, which it cannot do at shutdown."""
    if not _fonts.cache_info().currsize:
        return
    _stylesheet.cache_clear()
    _fonts.cache_clear()
    gc.collect()
