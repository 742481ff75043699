"""From a chart to the bytes of a file."""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from solvus.domain.errors import ErrorCode, SolvusError
from solvus.plots.chart import Chart
from solvus.plots.lettering import printable
from solvus.plots.options import PIXELS_PER_INCH, Look
from solvus.plots.page import Page, lay_out
from solvus.plots.svg import without_styles
from solvus.plots.theme import Theme
from solvus.plots.thinning import thinned

MOST_PIXELS = 25e6
# Matplotlib's settings, fonts and caches are the whole process's.
_ONE_AT_A_TIME = threading.Lock()


@contextmanager
def drawn(chart: Chart, look: Look) -> Iterator[Figure]:
    """The figure can be used only within the block."""
    chart = thinned(replace(chart, title=look.title or chart.title))
    if not look.heading:
        chart = replace(chart, title="", subtitle="")
    page = Page.of(chart, look)
    theme = Theme(look.theme, page.zoom, chart.colour_scale)
    with _ONE_AT_A_TIME, matplotlib.rc_context(theme.settings()), np.errstate(all="ignore"):
        figure = lay_out(chart, page, theme)
        try:
            yield figure
        finally:
            figure.clear()


def render(chart: Chart, look: Look) -> bytes:
    """The same chart gives the same bytes."""
    title = printable(" · ".join(filter(None, [look.title or chart.title, chart.subtitle])))
    metadata = {
        "svg": dict.fromkeys(["Date", "Creator", "Format", "Type"]),
        "png": {"Title": title, "Software": "Solvus"},
        "pdf": {"Title": title, "Creator": "Solvus", "CreationDate": None},
    }
    file, dpi = io.BytesIO(), _dpi(Page.of(chart, look), look)
    with drawn(chart, look) as figure:
        figure.savefig(file, format=look.format, dpi=dpi, metadata=metadata[look.format])
    return without_styles(file.getvalue(), title) if look.format == "svg" else file.getvalue()


def _dpi(page: Page, look: Look) -> int:
    """A size that was asked for is the PNG's. Any other is doubled, to be sharp in print."""
    dpi = look.dpi or PIXELS_PER_INCH * (1 if look.width or look.height else 2)
    most = int(PIXELS_PER_INCH * (MOST_PIXELS / (page.pixels[0] * page.pixels[1])) ** 0.5)
    if look.format == "png" and dpi > most:
        detail = f"A PNG has at most {MOST_PIXELS:,.0f} pixels, which at this size is {most} dpi."
        raise SolvusError(ErrorCode.TOO_LARGE, detail, ("dpi",))
    return dpi
