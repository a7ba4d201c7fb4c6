"""One look for every figure, and saving it as PDF for papers and SVG for pages."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

INK, ACCENT, SHADE = "#1f4e79", "#b5541c", "#dfe3e8"
_STYLE: dict[Any, Any] = {
    "font.size": 10.5,
    "font.family": "serif",
    # Ships with matplotlib, suits a paper, and embeds several times faster than DejaVu.
    "font.serif": ["STIXGeneral", "Times New Roman", "Times"],
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.titley": 1.02,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.unicode_minus": False,  # it would need a second embedded font
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "lines.linewidth": 0.9,
    "legend.frameon": False,
    "legend.fontsize": 9.5,
    "text.parse_math": False,
    "path.simplify_threshold": 0.5,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.fonttype": "none",
    "svg.hashsalt": "fxeff",  # the same results give the same bytes
}


@contextmanager
def figure(path: Path, title: str, x: str, y: str, height: float = 3.0) -> Iterator[Axes]:
    """Draw on the axes; on leaving, `path` is written with .pdf and with .svg added."""
    with matplotlib.rc_context(_STYLE):
        canvas = Figure(figsize=(5.0, height))
        # Fixed margins: fitting them would draw everything twice.
        axes = canvas.add_axes((0.145, 0.72 / height, 0.835, 1 - 1.04 / height))
        axes.set(title=title, xlabel=x, ylabel=y)
        yield axes
        if axes.get_legend_handles_labels()[0]:
            canvas.legend(loc="lower center", ncols=3, borderpad=0, columnspacing=2.5)
        canvas.savefig(f"{path}.pdf", metadata={"CreationDate": None})
        canvas.savefig(f"{path}.svg", metadata={"Date": None, "Creator": None})
