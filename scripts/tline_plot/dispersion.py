"""Panels of a segment's impedance, loss and velocities against frequency."""
from typing import Any, NamedTuple, Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from . import style
from .results import Array, Dispersion
from .units import label_axis


class Panel(NamedTuple):
    title: str
    axis: str
    unit: str
    columns: tuple[str, ...]  # a second one is dashed


REAL = Panel("Impedance, real part", "impedance", "Ω", ("z0_re",))
CLOSER = REAL._replace(title="Real part, where the loss is low")
IMAGINARY = Panel("Impedance, imaginary part", "impedance", "Ω", ("z0_im",))
LOSS = Panel("Attenuation", "loss", "dB/m", ("db_per_m",))
PERMITTIVITY = Panel("Effective permittivity", "(c / phase velocity)²", "", ("eps_eff",))
VELOCITIES = Panel("Velocities", "velocity", "m/s", ("phase_velocity", "group_velocity"))


def scale_to_fit(axes: Axes, values: Array) -> bool:
    """Keep rounding errors from filling the axis. Returns whether it should be logarithmic."""
    low, high = values.min(), values.max()
    if high - low < 1e-3 * abs(high):
        axes.set_ylim(low - 0.01 * abs(low), high + 0.01 * abs(high))
    return bool(0 < 10 * low < high)


def without_rounding(table: Dispersion) -> Dispersion:
    """Rounding leaves a lossless line with a loss of about 1e-16 of its phase."""
    return {**table, "db_per_m": table["db_per_m"] * (table["alpha"] > 1e-12 * table["beta"]).any(),
            "z0_im": table["z0_im"] * (np.abs(table["z0_im"]) > 1e-9 * table["z0_re"]).any()}


def low_loss_part(table: Dispersion) -> Optional[Dispersion]:
    """The top frequencies, where the impedance is nearly real, if the others would flatten it."""
    frequency, real = table["frequency"], table["z0_re"]
    rows = frequency > frequency[np.abs(table["z0_im"]) > 0.1 * real].max(initial=0)
    if len(np.unique(frequency[rows])) < 2 or 3 * np.ptp(real[rows]) >= np.ptp(real):
        return None
    return {key: column[rows] for key, column in table.items()}


def draw_panel(axes: Axes, panel: Panel, table: Dispersion) -> None:
    modes = np.unique(table["mode"])
    order = np.argsort(table["frequency"], kind="stable")
    marker = "o" if len(order) < 15 * len(modes) else ""
    for column, dashes in zip(panel.columns, ("-", "--")):
        for mode, colour in zip(modes, style.colours_for(len(modes))):
            rows = order[table["mode"][order] == mode]
            axes.plot(table["frequency"][rows], table[column][rows], color=colour, ls=dashes,
                      marker=marker, ms=4)
    values = np.concatenate([table[column] for column in panel.columns])
    axes.set_title(panel.title + ("" if values.any() else ": none"))
    axes.margins(x=0.03 if marker else 0)
    label_axis(axes, "x", "frequency", "Hz", log=True)
    label_axis(axes, "y", panel.axis, panel.unit, log=scale_to_fit(axes, values),
               prefixed=panel.unit != "dB/m" and bool(values.any()))


def mode_entries(table: Dispersion) -> list[tuple[Any, str]]:
    modes = np.unique(table["mode"])
    names = ["even mode", "odd mode"] if len(modes) == 2 else [f"mode {m:g}" for m in modes]
    return [(Line2D([], [], color=colour), name)
            for colour, name in zip(style.colours_for(len(modes)), names)]


def draw_dispersion(figure: Figure, table: Dispersion) -> None:
    table = without_rounding(table)
    closer = low_loss_part(table)
    panels = [(REAL, table), *([(CLOSER, closer)] if closer else []), (IMAGINARY, table),
              (LOSS, table), (PERMITTIVITY, table), (VELOCITIES, table)]
    grid = figure.add_gridspec(2, 3)
    places = [grid[0, 0], grid[0, 1]] if closer else [grid[0, :2]]
    for place, (panel, rows) in zip([*places, *(grid[k] for k in range(2, 6))], panels):
        draw_panel(figure.add_subplot(place), panel, rows)
    style.add_legend(figure.axes[-1], [(Line2D([], [], color=style.INK, ls=dashes), name)
                                       for dashes, name in (("-", "phase"), ("--", "group"))])
    if len(entries := mode_entries(table)) > 1:
        style.add_legend(figure.axes[0], entries)
