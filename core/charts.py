"""A bar chart as inline SVG. It uses no style attribute, so it passes the content security policy."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from core.figures import number

ACCENT, PALE, MUTED, INK = "#0f6674", "#d3e6e9", "#52626a", "#17262b"
_TEXT_HEIGHT = 16


@dataclass(frozen=True, slots=True)
class Bar:
    label: str
    # None leaves a gap, as for a month with no bill.
    value: Decimal | int | None
    # Drawn hollow, so that it stands out in black and white too.
    marked: bool = False


def bar_heights(bars: Sequence[Bar], tallest: float) -> list[float]:
    """Heights in proportion to the values. A value of zero or less keeps a sliver, and a gap has none."""
    most = float(max((bar.value or 0 for bar in bars), default=0))
    scale = tallest / most if most > 0 else 0
    return [0 if bar.value is None else max(float(bar.value) * scale, tallest / 100) for bar in bars]


def bar_chart(
    bars: Sequence[Bar], *, title: str, unit: str = "", mark: str = "estimated", width: int = 520, height: int = 150
) -> SafeString:
    """A chart that fills its container's width. A screen reader is given the title and every value."""
    step, floor = width / max(len(bars), 1), height - _TEXT_HEIGHT
    shapes = []
    for place, (bar, tall) in enumerate(zip(bars, bar_heights(bars, floor - _TEXT_HEIGHT), strict=True)):
        middle = step * (place + 0.5)
        shapes.append(_text(bar.label, middle, height - 3, MUTED))
        if bar.value is not None:
            shapes.append(_column(bar, middle, floor, step * 0.66, tall, _described(bar, unit, mark)))
            shapes.append(_text(number(bar.value), middle, floor - tall - 4, INK))
    return format_html(
        '<svg class="chart" viewBox="0 0 {} {}" width="100%" role="img" aria-label="{}" font-size="11" '
        'text-anchor="middle">{}<path d="M0 {}H{}" stroke="{}" stroke-width="0.5"/></svg>',
        width,
        height,
        f"{title}. " + "; ".join(_described(bar, unit, mark) for bar in bars if bar.value is not None),
        format_html_join("", "{}", ((shape,) for shape in shapes)),
        floor,
        width,
        MUTED,
    )


def _described(bar: Bar, unit: str, mark: str) -> str:
    return f"{bar.label}: {number(bar.value or 0)} {unit}".strip() + (f", {mark}" if bar.marked else "")


def _text(words: str, x: float, y: float, color: str) -> SafeString:
    return format_html('<text x="{}" y="{}" fill="{}">{}</text>', f"{x:.1f}", f"{y:.1f}", color, words)


def _column(bar: Bar, middle: float, floor: float, wide: float, tall: float, tip: str) -> SafeString:
    return format_html(
        '<rect x="{}" y="{}" width="{}" height="{}" fill="{}" stroke="{}" stroke-dasharray="{}">'
        "<title>{}</title></rect>",
        *(f"{figure:.1f}" for figure in (middle - wide / 2, floor - tall, wide, tall)),
        PALE if bar.marked else ACCENT,
        ACCENT,
        "3 2" if bar.marked else "none",
        tip,
    )
