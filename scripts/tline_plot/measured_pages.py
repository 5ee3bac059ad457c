"""Pictures of measurements: as they are, as a TDR's profile, and under their fit."""
from typing import Any, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import style
from .errors import BadInput
from .measurements import Columns, Curves, Measurement
from .results import Array
from .units import label_axis, plain, quantity

Window = tuple[float, float]
MOST_LABELS = 12
LIGHT = 299792458.0  # [m/s]


def limit(axes: Axes, axes_of_curves: Sequence[Array], window: Window) -> Window:
    first = max(window[0], min(axis[0] for axis in axes_of_curves))
    last = min(window[1], max(axis[-1] for axis in axes_of_curves))
    if not first < last:
        raise BadInput("--from and --to leave nothing of the data, or these have a single point")
    axes.set_xlim(first, last)
    return first, last


def draw_within(axes: Axes, axis: Array, values: Array, window: Window, **look: Any) -> Any:
    """Only what is shown sets the scale."""
    first, end = np.searchsorted(axis, window[0]), np.searchsorted(axis, window[1], "right")
    shown = slice(max(int(first) - 1, 0), int(end) + 1)
    return axes.plot(axis[shown], values[shown], **look)[0]


def add_notes(figure: Figure, about: str, summary: dict[str, Any]) -> None:
    warnings = [text.split(": ", 1)[-1] for text in summary.get("warnings", [])]  # without the path
    style.add_footer(figure, [about, *warnings[:3]], alarming=bool(warnings))


def decibels(values: Array) -> Array:
    return np.asarray(20 * np.log10(np.maximum(np.abs(values), 1e-9)))


def traces(data: Measurement, title: str, window: Window) -> Figure:
    kinds = {trace["name"]: trace["values"] for trace in data.summary["traces"]}
    panels: dict[str, list[tuple[str, Array]]] = {}
    for name, values in data.columns:
        panels.setdefault(kinds.get(name, name.split()[0] if " " in name else "unknown"),
                          []).append((name, values))
    figure = style.new_figure(9, 1.6 + 2.6 * len(panels), title)
    grid = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
    window = limit(grid[0], [data.axis], window)
    for axes, (kind, curves) in zip(grid, panels.items()):
        style.add_legend(axes, [
            (draw_within(axes, data.axis, values, window, color=colour, linewidth=1), name)
            for (name, values), colour in zip(curves, style.colours_for(len(curves)))])
        label_axis(axes, "y", "value" if kind == "unknown" else kind,
                   {"voltage": "V", "current": "A"}.get(kind, ""))
    label_axis(grid[-1], "x", "time", "s")
    add_notes(figure, data.summary["format"], data.summary)
    return figure


def network(data: Measurement, title: str, window: Window) -> Figure:
    """Of more than two ports it shows the first column, which is what driving port 1 gives."""
    ports = data.summary["ports"]
    entries = [(name[:-3].upper(), real + 1j * imaginary) for (name, real), (_, imaginary)
               in zip(data.columns[::2], data.columns[1::2])][::ports if ports > 2 else 1]
    figure = style.new_figure(9, 6.4, title)
    size, phase = figure.subplots(2, sharex=True)
    window = limit(size, [data.axis], window)
    handles = []
    for k, ((name, values), colour) in enumerate(zip(entries, style.colours_for(len(entries)))):
        look = {"color": colour, "linewidth": 1, "linestyle": "--" if ports == 2 and k > 1 else "-"}
        handles.append((draw_within(size, data.axis, decibels(values), window, **look), name))
        draw_within(phase, data.axis, np.degrees(np.unwrap(np.angle(values))), window, **look)
    style.add_legend(size, handles)
    label_axis(size, "y", "magnitude", "dB", prefixed=False)
    label_axis(phase, "y", "unwrapped phase", "degrees", prefixed=False)
    label_axis(phase, "x", "frequency", "Hz")
    add_notes(figure, f"{data.summary['format']}, against {data.summary['reference']:g} ohm"
              + "; port 1 is driven" * (ports > 2), data.summary)
    return figure


def busy_window(found: Curves, window: Window) -> Window:
    """A long record is shown to a little past its last echo, unless --to says otherwise."""
    ends = [each["time"] + 6 * trace["rise"] for trace in found.summary.get("traces", ())
            for each in trace["interfaces"]]
    return window if np.isfinite(window[1]) or not ends else (window[0], 1.6 * max(ends))


def mark_findings(trace_axes: Axes, profile: Axes, trace: dict[str, Any], window: Window) -> None:
    shown = [each for each in trace["interfaces"] if window[0] <= each["time"] <= window[1]]
    for each in shown:
        for axes in trace_axes, profile:
            axes.axvline(each["time"], color=style.GREY, linewidth=0.6, linestyle=":")
    labelled: list[float] = []
    for each in sorted(shown, key=lambda each: -abs(float(each["reflection"])))[:MOST_LABELS]:
        if any(abs(each["time"] - other) < 0.018 * (window[1] - window[0]) for other in labelled):
            continue
        labelled.append(each["time"])
        after = ("a multiple?" if each["may_be_multiple"] else "open" if each["reflection"] > 0.99
                 else "short" if each["reflection"] < -0.99
                 else quantity(each["impedance"], "Ω", 3))
        distance = each["distance"] if abs(each["time"]) > 0.01 * trace["rise"] else 0
        profile.annotate(f"{quantity(distance, 'm')}: {after}", (each["time"], 0.98), (-2, 0),
                         ("data", "axes fraction"), "offset points", rotation=90, ha="right",
                         va="top", fontsize=8, color=style.INK,
                         bbox={"color": "white", "alpha": 0.7, "pad": 0})
    if trace["apparent_permittivity"] is not None:
        trace_axes.axvspan(trace["rods_from"], trace["rods_to"], color=style.GREEN, alpha=0.12,
                           linewidth=0)
        trace_axes.set_title(
            f"Along the rods (shaded): Ka = {plain(trace['apparent_permittivity'])}, and by Topp a "
            f"water content of {trace['water_content']:.3f}")


def scale_profile(axes: Axes, reference: float) -> None:
    """An open end or a short would flatten all before it."""
    values = np.concatenate([line.get_ydata() for line in axes.lines if len(line.get_ydata()) > 2])
    low, high = max(values.min(), reference / 10), min(values.max(), 10 * reference)
    low, high = min(low, high, reference), max(low, high, reference)
    label_axis(axes, "y", "impedance", "Ω", log=high > 4 * low, prefixed=False)
    room = max(high / low, 1.05) ** 0.1
    axes.set_ylim(low / room, high * room ** 2)


def draw_water_contents(axes: Axes, readings: Sequence[dict[str, Any]]) -> None:
    contents = [np.nan if each["water_content"] is None else each["water_content"]
                for each in readings]
    axes.plot(contents, "o-", markersize=3, linewidth=0.8)
    ticks = sorted({round(k) for k in np.linspace(0, len(readings) - 1, 5)})
    axes.set_xticks(ticks, [style.printable(readings[k]["name"], 20) for k in ticks])
    axes.set(xlabel="reading", title="Water content, by Topp's equation", xmargin=0.06)
    label_axis(axes, "y", "m³/m³")


def profiles(found: Curves, title: str, window: Window) -> Figure:
    readings = found.summary.get("traces", [])
    has_series = sum(each["water_content"] is not None for each in readings) > 1
    figure = style.new_figure(9, 8.6 if has_series else 6.6, title)
    upper, lower, *rest = figure.subplots(2 + has_series)
    lower.sharex(upper)
    window = limit(upper, [curve["time"] for _, curve in found.curves], busy_window(found, window))
    handles = []
    for (name, curve), colour in zip(found.curves, style.colours_for(len(found.curves))):
        handles.append((draw_within(upper, curve["time"], curve["reflection"], window,
                                    color=colour), name))
        peeled = draw_within(lower, curve["time"], curve["impedance"], window, color=colour)
    first = found.curves[0][1]
    start = np.clip(first["reflection"][0], -0.9999, 0.9999)
    reference = found.summary.get("reference", first["impedance"][0] * (1 - start) / (1 + start))
    scale_profile(lower, reference)
    lower.set_title("Impedance profile")
    if len(handles) == 1:
        raw = np.clip(first["reflection"], -0.9999, 0.9999)
        unpeeled = draw_within(lower, first["time"], reference * (1 + raw) / (1 - raw), window,
                               color=style.VERMILION, linewidth=0.8, linestyle="--", zorder=1)
        style.legend_of(lower, [(peeled, "multiple reflections peeled off"),
                                (unpeeled, "straight from the trace")], loc="lower right",
                        bbox_to_anchor=(1, 1), ncol=2, borderaxespad=0)
    else:
        chosen = sorted({round(k) for k in np.linspace(0, len(handles) - 1, 6)})
        style.add_legend(upper, [handles[k] for k in chosen])
    if len(readings) == 1:
        mark_findings(upper, lower, readings[0], window)
    if has_series:
        draw_water_contents(rest[0], readings)
    speed = np.ptp(first["distance"]) / np.ptp(first["time"])
    if speed > 0:
        top = upper.secondary_xaxis("top", functions=(lambda t: t * speed, lambda z: z / speed))
        label_axis(top, "x", f"distance at a velocity factor of {2 * speed / LIGHT:.3g}", "m")
    label_axis(upper, "y", "reflection coefficient")
    upper.tick_params(labelbottom=False)
    label_axis(lower, "x", "round trip", "s")
    add_notes(figure, f"A rise of {quantity(found.summary['rise'], 's', 3)}. Times count from "
              f"{found.summary['origin']}" if readings else
              "From a CSV file, which holds no interfaces and no warnings", found.summary)
    return figure


def part_of(curve: Columns, name: str) -> Array:
    if name in curve:
        return curve[name]
    return np.asarray(curve[name + "_re"] + 1j * curve[name + "_im"])


def fit(found: Curves, title: str, window: Window) -> Figure:
    """A network gets its magnitudes, and the size of its complex residual."""
    key = found.headings[0]
    is_network = key == "frequency"
    ports = round(len(found.curves) ** 0.5)
    shown = found.curves[::ports] if is_network else found.curves
    figure = style.new_figure(9, 8 if is_network and ports > 1 else 6.2, title)
    count = 2 if is_network and ports > 1 else 1
    *panels, lower = figure.subplots(count + 1, sharex=True,
                                     gridspec_kw={"height_ratios": [2] * count + [1.2]})
    window = limit(lower, [curve[key] for _, curve in shown], window)
    entries: list[list[Any]] = [[] for _ in panels]
    for k, ((name, curve), colour) in enumerate(zip(shown, style.colours_for(len(shown)))):
        panel = min(k, count - 1)
        measured, fitted = (decibels(part_of(curve, part)) if is_network else curve[part]
                            for part in ("measured", "fitted"))
        entries[panel] += [
            (draw_within(panels[panel], curve[key], measured, window, color=colour, alpha=0.35,
                         linewidth=3), f"{name}, measured"),
            (draw_within(panels[panel], curve[key], fitted, window, linewidth=0.9,
                         color=colour if len(shown) > count else style.INK), f"{name}, fitted")]
        residual = part_of(curve, "residual")
        draw_within(lower, curve[key], np.abs(residual) if is_network else residual, window,
                    color=colour, linewidth=0.8)
    for axes, own in zip(panels, entries):
        style.add_legend(axes, own)
        label_axis(axes, "y", "magnitude, dB" if is_network else "value")
    rms = np.sqrt(np.mean([np.mean(np.abs(part_of(curve, "residual")) ** 2)
                           for _, curve in found.curves]))
    lower.axhline(0, color=style.GREY, linewidth=0.6)
    lower.set_title(f"Residual, {plain(rms, 3)} rms" + " over all entries" * (len(shown) < len(
        found.curves)))
    label_axis(lower, "y", "|measured − fitted|" if is_network else "measured − fitted")
    label_axis(lower, "x", key, "Hz" if is_network else "s")
    return figure
