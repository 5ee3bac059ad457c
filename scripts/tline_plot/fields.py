"""Panels of the snapshots: the lattice diagram, and the frames of an animation."""
import math
from typing import Any, Iterator, Optional, Sequence

import numpy as np
import xarray
from matplotlib import colors, patheffects
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation
from PIL import Image

from . import style
from .errors import BadInput
from .records import Window, within
from .results import UNITS, Array, Probe, Quantity, Run
from .units import label_axis, quantity as in_units

MOST_FRAMES = 200  # of an animation
VALUES_IN_MEMORY = 4_000_000


def snapshots_of(run: Run) -> xarray.Dataset:
    if run.snapshots is None or run.frames < 2:
        raise BadInput(f"{run.name}: this picture needs two or more snapshots, but found "
                       f"{run.frames}; run the case with --snapshots 200, and draw the .nc file")
    return run.snapshots


def conductors_of(run: Run, chosen: Optional[int]) -> list[int]:
    count = snapshots_of(run).sizes.get("conductor", 1)
    if chosen is not None and not 1 <= chosen <= count:
        raise BadInput(f"--conductor: expected a number from 1 to {count}")
    return [chosen] if chosen else list(range(1, count + 1))


def field_of(run: Run, quantity: Quantity, conductor: int, window: Window) -> xarray.DataArray:
    """(time, z), not yet read."""
    field = snapshots_of(run)[quantity]
    if "conductor" in field.dims:
        field = field.isel(conductor=conductor - 1)
    return field.isel(time=within(field["time"].values, window))


def in_blocks(field: xarray.DataArray, multiple: int = 1) -> Iterator[Array]:
    """Whole frames, a multiple of some number at a time, so that no file need fit in memory."""
    rows = multiple * max(1, VALUES_IN_MEMORY // (multiple * field.sizes["z"]))
    for first in range(0, field.sizes["time"], rows):
        yield field.isel(time=slice(first, first + rows)).values.astype(float)


def extremes(values: Array, size: int, axis: int) -> Array:
    """The value of largest magnitude in each run of size values, so that no pulse is lost."""
    starts = np.arange(0, values.shape[axis], size)
    high, low = np.maximum.reduceat(values, starts, axis), np.minimum.reduceat(values, starts, axis)
    return np.where(high >= -low, high, low)


def draw_uprights(axes: Axes, places: Sequence[float], halo: float, **look: Any) -> None:
    """Axes.vlines() would stretch the y axis to 1, whatever its transform."""
    top = 1 if len(places) <= 40 else 0.02  # many would hide the wave, so they get ticks
    axes.add_collection(LineCollection(
        [[(z, 0), (z, top)] for z in places], transform=axes.get_xaxis_transform(), color=style.INK,
        path_effects=[patheffects.withStroke(linewidth=2, foreground="w", alpha=halo)], **look),
        autolim=False)


def mark_items(axes: Axes, run: Run, end: float) -> None:
    """Interfaces as solid lines, lumped parts as dashed ones, and the names of those with room."""
    starts = [item.z for item in run.items] + [end]
    parts = [item.z for item in run.items if item.kind != "segment"]
    # A solid line at a lumped part would fill the gaps between its dashes.
    joints = sorted({item.z for item in run.items if item.z > 0} - set(parts))
    draw_uprights(axes, joints, 0.35, lw=0.6, alpha=0.5)
    draw_uprights(axes, parts, 0.9, lw=0.9, linestyle=(0, (5, 5)))
    taken: list[float] = []
    for item, stop in zip(run.items, starts[1:]):
        middle = min(max((item.z + stop) / 2 / end, 0.02), 0.98)
        name = item.name or (item.kind if item.kind != "segment" and len(parts) <= 10 else "")
        if name and all(abs(middle - other) > 0.035 for other in taken):
            taken.append(middle)
            axes.text(middle, 0.985, style.printable(name, 24), transform=axes.transAxes,
                      rotation=0 if stop - item.z > 0.016 * len(name) * end else 90, ha="center",
                      va="top", fontsize=7.5, in_layout=False,
                      bbox={"fc": "white", "ec": "none", "alpha": 0.75, "pad": 1.5})


def records_by_frame(run: Run) -> tuple[list[Array], int]:
    """The voltage at each probe, and how many of its values pass from one frame to the next."""
    times = snapshots_of(run)["time"].values
    stride = (times[1] - times[0]) / run.step
    if stride >= 1:
        return [probe.voltage for probe in run.probes], round(stride)
    return [field_of(run, "voltage", probe.conductor, (0, np.inf))
            .sel(z=probe.z, method="nearest").values for probe in run.probes], 1


def sparseness_notes(run: Run) -> list[str]:
    """A pulse that moves by its own length between two frames draws a dotted line."""
    run = run.on("")
    if run.frames < 2 or not run.probes:
        return []
    records, stride = records_by_frame(run)
    for probe, record in zip(run.probes, records):
        if (probe.true_peak("voltage") > 1e-3 * run.largest["voltage"]
                and record[stride:] @ record[:-stride] < 0.5 * (record @ record)):
            return ["The wave changes faster than the snapshots follow; for unbroken rays, run "
                    "with more --snapshots."]
    return []


def colour_scale(values: Array) -> tuple[str, Any]:
    """For pulses it goes as the square root, so that weak echoes show."""
    peak = float(np.abs(values).max()) or 1
    if np.abs(values).mean() > 0.1 * peak:
        if values.min() > -0.01 * peak:
            return style.SEQUENTIAL, colors.Normalize(0, peak)
        return style.DIVERGING, colors.Normalize(-peak, peak)
    knee = 0.003 * peak  # below it the scale is linear, and the solver's error stays unseen

    def forward(x: Array) -> Any:
        return np.sign(x) * (np.sqrt(np.abs(x) + knee) - math.sqrt(knee))

    def inverse(y: Array) -> Any:
        return np.sign(y) * ((np.abs(y) + math.sqrt(knee)) ** 2 - knee)

    return style.DIVERGING, colors.FuncNorm((forward, inverse), -peak, peak)


def mark_probes(axes: Axes, probes: Sequence[Probe], conductor: int, line: str) -> None:
    """Those at one place are stacked downwards."""
    places = [(probe.z, probe.conductor, probe.branch) for probe in probes]
    for k, (probe, colour) in enumerate(zip(probes, style.colours_for(len(probes)))):
        if (probe.conductor, probe.branch) == (conductor, line):
            shift = ScaledTranslation(0, 0.06 - 0.09 * places[:k].count(places[k]),
                                      axes.figure.dpi_scale_trans)
            axes.plot(probe.z, 1, "v", color=colour, ms=6, clip_on=False, in_layout=False, zorder=3,
                      transform=axes.get_xaxis_transform() + shift, scalex=False, scaley=False)


def picture_of(field: xarray.DataArray) -> tuple[Array, tuple[float, ...]]:
    """At most a thousand values either way, and their extent in z and in time."""
    time, z = field["time"].values, field["z"].values
    rows, columns = math.ceil(len(time) / 1000), math.ceil(len(z) / 1000)
    values = np.concatenate([extremes(extremes(block, rows, 0), columns, 1)
                             for block in in_blocks(field, rows)])
    dt, dz = time[1] - time[0], z[1] - z[0]
    return values, (-dz / 2, (values.shape[1] * columns - 0.5) * dz,
                    time[0] - dt / 2, time[0] + (len(values) * rows - 0.5) * dt)


def draw_spacetime(panels: dict[str, Axes], run: Run, probes: Sequence[Probe], quantity: Quantity,
                   conductor: int, window: Window) -> None:
    """A panel for each line that is named, all on one scale of colours."""
    fields = [field_of(run.on(line), quantity, conductor, window) for line in panels]
    pictures = [picture_of(field) for field in fields]
    colours, scale = colour_scale(np.hstack([values for values, _ in pictures]))
    for (line, axes), field, (values, extent) in zip(panels.items(), fields, pictures):
        image = axes.imshow(values, colours, scale, aspect="auto", origin="lower",
                            extent=extent, interpolation="hanning", interpolation_stage="rgba")
        end = float(field["z"][-1])
        axes.set(xlim=(0, end), ylim=(window[0], min(window[1], float(field["time"][-1]))))
        axes.grid(False)
        mark_items(axes, run.on(line), end)
        mark_probes(axes, probes, conductor, line)
        is_first = field is fields[0]
        label_axis(axes, "x", "distance" if is_first else "", "m")
        if is_first:
            label_axis(axes, "y", "time", "s")
        axes.tick_params(labelleft=is_first)
        axes.yaxis.offsetText.set_visible(False)
    bar = axes.figure.colorbar(image, ax=axes, aspect=40, pad=0.02 * len(panels),
                               fraction=0.15 * min(len(panels), 2))
    if isinstance(scale, colors.FuncNorm):
        decade = 10 ** math.floor(math.log10(1.02 * scale.vmax))
        top = max(step * decade for step in (1, 2, 5) if step * decade <= 1.02 * scale.vmax)
        bar.set_ticks(top * np.array([-1, -0.5, -0.2, -0.05, 0, 0.05, 0.2, 0.5, 1]))
    label_axis(bar.ax, "y", quantity, UNITS[quantity])


def draw_waves(axes: Axes, run: Run, quantity: Quantity, shown: Sequence[tuple[str, int]],
               window: Window) -> tuple[Array, list[Any], list[Array]]:
    """The frames' times; and for each line and conductor, its curve and its values in each frame.
    A branch goes on from its fork."""
    colours = [style.INK] if len(shown) == 1 else style.colours_for(len(shown))
    curves, waves, end = [], [], 0.0
    for (line, conductor), colour in zip(shown, colours):
        field = field_of(run.on(line), quantity, conductor, window)
        field = field.isel(time=slice(None, None, math.ceil(field.sizes["time"] / MOST_FRAMES)))
        z = field["z"].values + run.start_of(line) - run.start_of(shown[0][0])
        size, end = math.ceil(len(z) / 2000), max(end, z[-1])
        waves.append(np.concatenate([extremes(block, size, 1) for block in in_blocks(field)]))
        curves.append(axes.plot(z[::size], waves[-1][0], color=colour, animated=True)[0])
        axes.update_datalim([(z[0], waves[-1].min()), (z[-1], waves[-1].max())])
    axes.margins(y=0.12)
    mark_items(axes, run.on(shown[0][0]), end)
    return field["time"].values, curves, waves


def animate(figure: Figure, axes: Axes, records: Optional[Axes], run: Run, quantity: Quantity,
            shown: Sequence[tuple[str, int]], window: Window) -> list[Image.Image]:
    """The wave along some lines and conductors, with a cursor that crosses the panel of records."""
    time, lines, waves = draw_waves(axes, run, quantity, shown, window)
    label_axis(axes, "x", "distance", "m")
    label_axis(axes, "y", quantity, UNITS[quantity])
    labels = [", ".join([line or "main line"] * bool(run.branches)
                        + [f"conductor {k}"] * ("conductor" in snapshots_of(run).dims))
              for line, k in shown]
    if any(labels):
        style.legend_of(axes, list(zip(lines, labels)), loc="lower right", bbox_to_anchor=(1, 1),
                        ncol=5, borderaxespad=0)
    axes.set_title(" ")
    clock = axes.text(0, 1.02, "", transform=axes.transAxes, animated=True, in_layout=False)
    cursors = [records.axvline(time[0], color=style.INK, lw=1, animated=True)] if records else []

    figure.canvas.draw()
    background = figure.canvas.copy_from_bbox(figure.bbox)
    frames = []
    for k, now in enumerate(time):
        figure.canvas.restore_region(background)
        clock.set_text("t = " + in_units(now, "s"))
        for line, wave in zip(lines, waves):
            line.set_ydata(wave[k])
        for cursor in cursors:
            cursor.set_xdata([now, now])
        for artist in (clock, *lines, *cursors):
            figure.draw_artist(artist)
        frames.append(Image.fromarray(np.asarray(figure.canvas.buffer_rgba())).convert("RGB"))
    return frames
