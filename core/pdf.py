"""HTML to PDF. WeasyPrint is slow to import, so it is imported here alone, on first use."""

import atexit
import gc
import mimetypes
import threading
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import font_source_sans_pro
from django.conf import settings
from django.template.loader import render_to_string

DOCUMENTS = Path(settings.BASE_DIR) / "templates" / "documents"
FONTS = Path(font_source_sans_pro.__file__).parent / "files"

# Pango's font map is shared between documents, and is not safe across threads.
_rendering = threading.Lock()


def render_pdf(template: str, context: Mapping[str, Any]) -> bytes:
    """Render a template that extends `documents/base.html`, whose letterhead is `context["utility"]`."""
    return html_to_pdf(render_to_string(template, dict(context)))


def html_to_pdf(html: str, stylesheet: str = "document.css") -> bytes:
    import weasyprint  # noqa: PLC0415

    with _rendering:
        page = weasyprint.HTML(string=html, url_fetcher=_fetcher())
        pdf: bytes = page.write_pdf(stylesheets=[_stylesheet(stylesheet)], font_config=_fonts())
    return pdf


@cache
def _assets() -> dict[str, Path]:
    files = [*FONTS.glob("*.ttf"), *DOCUMENTS.glob("*.css")]
    return {f"asset:{file.name}": file for file in files}


@cache
def _fetcher() -> Any:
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

    return weasyprint.CSS(url=f"asset:{name}", url_fetcher=_fetcher(), font_config=_fonts())


@atexit.register
def _release_fonts() -> None:
    """WeasyPrint deletes its copies of the fonts when they are released, which it cannot do at shutdown."""
    _stylesheet.cache_clear()
    _fonts.cache_clear()
    gc.collect()
