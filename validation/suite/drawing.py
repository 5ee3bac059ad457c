"""In the studies' figures, a reference is a broad pale band, and FDTD a thin line."""
import io
from pathlib import Path
from typing import Any, Optional

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from tline_plot import saving, style
from tline_plot.records import thinned
from tline_plot.results import Array
from tline_plot.units import label_axis

TIME, FREQUENCY = ("time", "s"), ("frequency", "Hz", True)
VOLTAGE, VELOCITY = ("voltage", "V"), ("velocity", "m/s")


def over(axes: Axes, x: Array, values: Array, reference: Array, label: str, colour: Any,
         marker: Optional[str] = None, dashes: str = "-") -> None:
    axes.plot(*thinned(x, reference), color=colour, lw=4, alpha=0.25)
    axes.plot(*thinned(x, values), color=colour, lw=1, label=label, marker=marker, ms=4,
              ls="none" if marker else dashes)


def velocities(axes: Axes, table: dict[str, Array], colour: Any = style.INK) -> None:
    for kind, dashes in ("phase", "-"), ("group", "--"):
        axes.plot(table["frequency"], table[kind + "_velocity"], color=colour, ls=dashes, lw=1,
                  label="" if kind in axes.get_legend_handles_labels()[1] else kind)


def finish(axes: Axes, title: str, x: tuple[Any, ...], y: tuple[Any, ...], **legend: Any) -> None:
    """x and y are what label_axis() takes: a name, a unit, and whether it is logarithmic."""
    axes.set_title(title)
    label_axis(axes, "x", *x)
    label_axis(axes, "y", *y)
    if any(line.get_marker() not in ("None", "") for line in axes.lines):
        axes.margins(x=0.03)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(**legend).set_in_layout(False)


def save_small(figure: Figure, path: Path) -> None:
    """With a palette, a figure takes a third of the room."""
    figure.canvas.draw()
    image = Image.frombuffer("RGBA", figure.canvas.get_width_height(), figure.canvas.buffer_rgba())
    content = io.BytesIO()
    image.convert("RGB").quantize(255).save(content, "PNG", optimize=True)
    path.parent.mkdir(parents=True, exist_ok=True)
    saving.write(content.getvalue(), path)
