"""Panels of the probe records: waveforms, spectra, and one run over another."""
from collections import Counter
from typing import Any, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from . import style
from .errors import BadInput
from .results import UNITS, Array, Probe, Quantity, Run
from .units import label_axis, quantity as in_units

Window = tuple[float, float]  # [s]
TOO_FEW = " (too few samples)"
THIN, BROAD = {"lw": 1.0}, {"lw": 4.0, "alpha": 0.3}  # a run, and its reference


def thinned(x: Array, y: Array, bins: int = 3000) -> tuple[Array, Array]:
    """Each bin's least and greatest value, in order, so that no spike is lost."""
    size = len(y) // bins
    if size < 3:
        return x, y
    whole = len(y) // size * size
    rows, starts = y[:whole].reshape(-1, size), np.arange(0, whole, size)
    kept = np.unique(np.concatenate([[0], starts + rows.argmin(axis=1),
                                     starts + rows.argmax(axis=1), np.arange(whole - 1, len(y))]))
    return x[kept], y[kept]


def within(time: Array, window: Window) -> slice:
    """The samples in a window, and one more on either side."""
    first, last = np.searchsorted(time, window)
    return slice(max(int(first) - 1, 0), int(last) + 1)


def probe_label(run: Run, probe: Probe) -> str:
    label = style.printable(probe.name, 30)
    if np.isfinite(probe.z):
        label += ", " + in_units(probe.z, "m")
    if probe.branch:
        label += " along " + style.printable(probe.branch, 20)
    if any(other.conductor > 1 for other in run.probes):
        label += f", conductor {probe.conductor}"
    return label


def looks_of(probes: Sequence[Probe], quantity: Quantity) -> list[dict[str, Any]]:
    """Each curve's colour, with dashes if it would hide an earlier one."""
    records = [hash(probe.record(quantity).tobytes()) for probe in probes]
    looks = []
    for k, colour in enumerate(style.colours_for(len(probes))):
        below, above = records[:k].count(records[k]), records[k:].count(records[k])
        looks.append({"color": colour, "ls": (0, (3 * above, 3 * below)) if below else "-"})
    return looks


def dots_for(count: int, size: float = 3) -> dict[str, Any]:
    """Few samples are marked, so that the lines between them are not taken for the wave."""
    return {"marker": "o", "ms": size} if count <= 100 else {}


def sampling_warnings(run: Run, probes: Sequence[Probe]) -> list[str]:
    missed = [probe for probe in probes if run.misses_peak(probe)]
    if not missed:
        return []
    worst = min(missed, key=lambda probe: float(np.abs(probe.voltage).max()) / abs(probe.peak))
    return [f"the {len(run.time)} samples miss the peak of {in_units(worst.peak, 'V', 3)} at "
            f"'{style.printable(worst.name, 30)}'"
            + (f", and {len(missed) - 1} more" if len(missed) > 1 else "")
            + "; run with more --samples."]


def mark_missed_peaks(axes: Axes, run: Run, probes: Sequence[Probe],
                      window: Window) -> list[tuple[Any, str]]:
    """Returns the legend's entry."""
    marks = [axes.plot(probe.peak_time, probe.peak, "x", color=colour)
             for probe, colour in zip(probes, style.colours_for(len(probes)))
             if run.misses_peak(probe) and window[0] <= probe.peak_time <= window[1]]
    return [(Line2D([], [], marker="x", ls="none", color=style.GREY), "true peak")] if marks else []


def mark_centroids(axes: Axes, probes: Sequence[Probe]) -> list[tuple[Any, str]]:
    """The net flow's where it holds, and otherwise each wave's. Returns the legend's entries."""
    entries = {}
    on_top = {"transform": axes.get_xaxis_transform(), "clip_on": False, "ls": "none"}
    low, high = axes.get_xlim()
    for probe, colour in zip(probes, style.colours_for(len(probes))):
        flows = [(probe.net, "v", "energy centroid")] if probe.net.verdict == "holds" else [
            (probe.forward, ">", "centroid of the forward wave"),
            (probe.backward, "<", "centroid of the backward wave")]
        for centroid, marker, meaning in flows:
            if low <= centroid.time <= high:
                axes.axvline(centroid.time, color=colour, lw=0.8, ls=":")
                axes.plot(centroid.time, 1, marker=marker, color=colour, ms=5, **on_top)
                entries[meaning] = Line2D([], [], marker=marker, ls=":", color=style.GREY, ms=5)
        if probe.gate:
            axes.axvspan(*probe.gate, color=colour, alpha=0.08, lw=0)
            entries["gate for the centroid"] = Patch(color=style.GREY, alpha=0.2, lw=0)
    return [(handle, meaning) for meaning, handle in entries.items()]


def draw_waveforms(axes: Axes, run: Run, probes: Sequence[Probe], quantity: Quantity,
                   window: Window, legend: bool = True) -> None:
    shown = within(run.time, window)
    entries = []
    for probe, look in zip(probes, looks_of(probes, quantity)):
        line, = axes.plot(*thinned(run.time[shown], probe.record(quantity)[shown]), **look,
                          **dots_for(len(run.time[shown])))
        entries.append((line, probe_label(run, probe)))
    axes.set_xlim(window)
    if all(run.is_silent(probe.record(quantity)[shown], quantity) and not run.misses_peak(probe)
           for probe in probes):  # or the solver's error would fill the panel
        axes.set_ylim(np.array([-1, 1]) * max(1e-3 * run.largest[quantity], 1e-18))
    marks = mark_centroids(axes, probes)
    if quantity == "voltage":
        marks += mark_missed_peaks(axes, run, probes, window)
    label_axis(axes, "x", "time", "s")
    label_axis(axes, "y", quantity, UNITS[quantity])
    if legend:
        style.add_legend(axes, entries, marks)


def spectrum(time: Array, record: Array) -> tuple[Array, Array]:
    """Frequencies [Hz] and the Fourier transform [per Hz] of a record that is zero before its start
    and keeps its last value. A step then has its true spectrum, and not that of a rectangle:

        X(f) = dt DFT(x[n] - x[n - 1]) / (1 - exp(-2 pi j f dt))
    """
    step = (time[-1] - time[0]) / (len(time) - 1)
    length = 1 << int(np.ceil(np.log2(len(time) * (8 if len(time) < 100000 else 1))))
    frequency = np.fft.rfftfreq(length, step)[1:]
    changes = np.fft.rfft(np.diff(record, prepend=0), length)[1:]
    return frequency, step * changes / (1 - np.exp(-2j * np.pi * frequency * step))


def spectrum_caveat(record: Array, scale: float) -> str:
    """Why the spectrum of a record may not be that of the signal."""
    if np.abs(np.diff(record, 2)).max(initial=0) > 0.5 * scale:
        return TOO_FEW
    return " (cut off)" if np.ptp(record[-max(2, len(record) // 20):]) > 0.01 * scale else ""


def draw_spectrum(axes: Axes, time: Array, record: Array,
                  look: dict[str, Any]) -> tuple[Array, Array]:
    """Returns the frequencies and the sizes."""
    frequency, values = spectrum(time, record)
    size = np.maximum(np.abs(values), 1e-300)
    # The low frequencies are few, and take up most of a logarithmic axis.
    parts = (frequency[:2000], size[:2000]), thinned(frequency[2000:], size[2000:])
    axes.plot(*map(np.concatenate, zip(*parts)), lw=1, **look)
    return frequency, size


def name_spectra(axes: Axes, entries: style.Entries, caveats: Sequence[str]) -> None:
    if axes.figure.legends:  # the page names the probes already
        axes.set_title(", ".join(f"{count} of {len(caveats)}{caveat}" for caveat, count
                                 in Counter(filter(None, caveats)).items()), loc="right", size=8)
    else:
        style.add_legend(axes, [(line, label + caveat) for (line, label), caveat
                                in zip(entries, caveats)], loc="lower left")


def draw_spectra(axes: Axes, run: Run, probes: Sequence[Probe], quantity: Quantity,
                 window: Window) -> None:
    shown = within(run.time, window)
    time = run.time[shown]
    if np.ptp(np.diff(time)) > 0.01 * np.diff(time).mean():
        raise BadInput(f"{run.name}: a spectrum needs evenly spaced times")
    entries, caveats, top, lowest, highest = [], [], 1e-300, 1 / (time[-1] - time[0]), 0.0
    for probe, look in zip(probes, looks_of(probes, quantity)):
        record = probe.record(quantity)[shown]
        entries.append((Line2D([], [], lw=1, **look), probe_label(run, probe)))
        silent = run.is_silent(record, quantity)
        caveats.append(TOO_FEW if run.misses_peak(probe) else " (no signal)" if silent
                       else spectrum_caveat(record, run.scale(probe, quantity)))
        if silent:
            continue
        frequency, size = draw_spectrum(axes, time, record - record[0] * bool(shown.start), look)
        top = max(top, size[frequency >= lowest / 2].max(initial=0))
        highest = max(highest, frequency[size >= 1e-4 * top].max(initial=0))
    if axes.lines:
        label_axis(axes, "x", "frequency", "Hz", log=True)
        label_axis(axes, "y", f"{quantity} spectrum", UNITS[quantity] + "/Hz", log=True)
        axes.set(xlim=(lowest / 2, max(highest, lowest) * 1.2), ylim=(1e-4 * top, 2 * top))
    else:
        axes.set(xticks=[], yticks=[])
        axes.text(0.5, 0.5, f"No spectrum: the samples hold no {quantity} in this time",
                  ha="center", color=style.GREY, transform=axes.transAxes)
    name_spectra(axes, entries, caveats)


def shared_times(run: Run, other: Run) -> Array:
    """The sparser run's, where both have records: only the denser can be interpolated."""
    sparse, dense = sorted((run, other), key=lambda each: -each.step)
    slack = 1e-3 * dense.step  # a CSV file's times are rounded
    time: Array = sparse.time[(sparse.time >= dense.time[0] - slack)
                              & (sparse.time <= dense.time[-1] + slack)]
    if not len(time):
        raise BadInput(f"{run.name} and {other.name}: expected records that overlap in time")
    return time


def interpolation_notes(run: Run, other: Run) -> list[str]:
    time, dense = shared_times(run, other), min(other, run, key=lambda each: each.step)
    if len(time) == len(dense.time) and np.allclose(time, dense.time, 1e-8, 0):
        return []
    places = np.interp(time, dense.time, np.arange(len(dense.time)))
    note = f"The difference is taken at {len(time)} times of the sparser record"
    if np.abs(places - places.round()).max() > 1e-3:
        note += (", and includes the error of joining the other's samples, "
                 f"{in_units(dense.step, 's')} apart, by straight lines")
    return [note + "."]


def difference_at(time: Array, runs: tuple[Run, Run], name: str, quantity: Quantity) -> Array:
    """In the tolerance's measure. The second run is the reference."""
    found, expected = (np.interp(time, run.time, run.probe(name).record(quantity)) for run in runs)
    scale = runs[1].scale(runs[1].probe(name), quantity, expected)
    # The reference may have missed a peak that the other run shows.
    scale = max(scale, runs[0].probe(name).true_peak(quantity) / 20)
    difference: Array = (found - expected) / scale
    return difference


def draw_overlay(axes: Axes, runs: tuple[Run, Run], names: Sequence[str], quantity: Quantity,
                 window: Window) -> list[Line2D]:
    """Returns the first run's lines."""
    for run, width in (runs[1], BROAD), (runs[0], THIN):
        shown = within(run.time, window)
        probes = [run.probe(name) for name in names]
        lines = [axes.plot(*thinned(run.time[shown], probe.record(quantity)[shown]), **look,
                           **width, **dots_for(len(run.time[shown]), 2 + 1.5 * width["lw"]))[0]
                 for probe, look in zip(probes, looks_of(probes, quantity))]
    return lines


def draw_differences(axes: Axes, runs: tuple[Run, Run], names: Sequence[str], quantity: Quantity,
                     window: Window) -> list[float]:
    """Returns each probe's largest."""
    time = shared_times(*runs)
    shown = within(time, window)
    largest = []
    for name, colour in zip(names, style.colours_for(len(names))):
        difference = difference_at(time, runs, name, quantity)[shown]
        axes.plot(*thinned(time[shown], difference), color=colour, lw=1,
                  **dots_for(len(difference)))
        largest.append(float(np.abs(difference).max()))
    worst = style.printable(names[int(np.argmax(largest))], 30)
    axes.set_title(f"The largest difference is {max(largest):.1e}, at '{worst}'")
    return largest


def draw_comparison(upper: Axes, lower: Axes, runs: tuple[Run, Run], labels: tuple[str, str],
                    names: Sequence[str], quantity: Quantity, window: Window) -> None:
    """The second run is the reference."""
    lines = draw_overlay(upper, runs, names, quantity, window)
    largest = draw_differences(lower, runs, names, quantity, window)
    entries = [(line, f"{probe_label(runs[0], runs[0].probe(name))}: differs by {size:.1e}")
               for line, name, size in zip(lines, names, largest)]
    keys = [(Line2D([], [], color=style.INK, **look), label)
            for look, label in zip((THIN, BROAD), labels)]
    tolerance = max(run.attributes.get("tolerance", 0) for run in runs)
    limits = [(lower.axhline(sign * tolerance, color=style.GREY, ls="--", lw=1), "tolerance")
              for sign in (1, -1) if tolerance]
    style.add_legend(upper, entries, keys + limits[:1])
    for axes in upper, lower:
        axes.set_xlim(window)
        label_axis(axes, "x", "time", "s")
    label_axis(upper, "y", quantity, UNITS[quantity])
    label_axis(lower, "y", "difference / peak")
