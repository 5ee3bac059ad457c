"""Panels of a segment's impedance, loss and velocities against frequency."""
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from . import style
from .results import Array, Dispersion
from .units import label_axis

# Each panel's title, its axis with the unit, and its columns with their names.
PANELS = (("Characteristic impedance", "impedance", "Ω", {"z0_re": "real", "z0_im": "imaginary"}),
          ("Attenuation", "loss", "dB/m", {"db_per_m": ""}),
          ("Effective permittivity", "(c / phase velocity)²", "", {"eps_eff": ""}),
          ("Velocities", "velocity", "m/s", {"phase_velocity": "phase", "group_velocity": "group"}))


def scale_to_fit(axes: Axes, values: Array) -> bool:
    """Keep rounding errors from filling the axis. Returns whether it should be logarithmic."""
    low, high = values.min(), values.max()
    if high - low < 1e-3 * abs(high):
        axes.set_ylim(0.99 * low, 1.01 * high)
    return bool(0 < 30 * low < high)


def draw_dispersion(figure: Figure, table: Dispersion) -> None:
    modes = np.unique(table["mode"])
    names = ["even mode", "odd mode"] if len(modes) == 2 else [f"mode {m:g}" for m in modes]
    colours = style.colours_for(len(modes))
    order = np.argsort(table["frequency"], kind="stable")
    marker = "o" if len(order) < 15 * len(modes) else ""
    for axes, (title, name, unit, columns) in zip(figure.subplots(2, 2).flat, PANELS):
        keys = []
        # Rounding leaves a lossless line with a loss of about 1e-16 of its phase.
        lossless = "db_per_m" in columns and (table["alpha"] <= 1e-12 * table["beta"]).all()
        for (column, meaning), dashes in zip(columns.items(), ("-", "--")):
            for mode, colour in zip(modes, colours):
                rows = order[table["mode"][order] == mode]
                axes.plot(table["frequency"][rows], table[column][rows] * (not lossless),
                          color=colour, ls=dashes, marker=marker, ms=4)
            if meaning:
                keys.append((Line2D([], [], color=style.INK, ls=dashes), meaning))
        log = not lossless and scale_to_fit(axes, np.concatenate([table[c] for c in columns]))
        axes.set_title(title + (": none" if lossless else ""))
        axes.margins(x=0.03 if marker else 0)
        label_axis(axes, "x", "frequency", "Hz", log=True)
        label_axis(axes, "y", name, unit, log=log, prefixed=unit != "dB/m")
        entries = [(Line2D([], [], color=colour), label) for colour, label in zip(colours, names)]
        if keys or len(modes) > 1:
            style.add_legend(axes, entries if len(modes) > 1 else [], keys)
