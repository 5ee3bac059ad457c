"""Panels of the energy centroid's path and velocity. Only what holds is drawn."""
from dataclasses import dataclass
from typing import Optional, Sequence

import numpy as np
from matplotlib.axes import Axes

from . import style
from .fields import field_of, in_blocks, mark_items, snapshots_of
from .results import Array, Centroid, Probe, Run
from .units import label_axis

REASONS = {"echoes": "the record holds echoes, so gate the probe",
           "cut_off": "the pulse is cut off, so lengthen the duration",
           "step": "the source never ends, so use a pulse",
           "no_flow": "no energy flows past",
           "unresolved": "the duration is too long to resolve the pulse",
           "unknown": "a CSV file has none, so draw the .nc file"}
GATED_REASONS = {**REASONS, "echoes": "the gate holds echoes, so narrow it",
                 "cut_off": "the pulse is cut off, so move or widen the gate",
                 "no_flow": "no energy flows past during the gate"}
TOO_SPARSE = "they are too few to fix it, so run with more --snapshots"

Curve = tuple[Array, Array, Array]  # see path_between_probes()


@dataclass(frozen=True)
class Path:
    flow: str
    probes: list[Probe]
    centroids: list[Centroid]


def path_of(probes: Sequence[Probe]) -> Optional[Path]:
    """Of the net flow or of the forward wave, whichever holds at more probes; two are needed."""
    paths = []
    for flow in "net", "forward":
        held = sorted((probe for probe in probes if getattr(probe, flow).verdict == "holds"),
                      key=lambda probe: probe.z)
        paths.append(Path(flow, held, [getattr(probe, flow) for probe in held]))
    best = max(paths, key=lambda path: len(path.probes))
    return best if len({probe.z for probe in best.probes}) > 1 else None


def why_no_path(probes: Sequence[Probe]) -> str:
    for probe in probes:
        if "holds" not in (probe.net.verdict, probe.forward.verdict):
            reasons = GATED_REASONS if probe.gate else REASONS
            return f"at probe '{probe.name}', {reasons[probe.net.verdict]}"
    return "add a probe at another place"


def why_no_curve(run: Run, path: Path) -> str:
    """Why the snapshots cannot give the path between the probes, or "" if they may."""
    if path.flow != "net":
        return "they hold the net flow, not the forward wave"
    if any(probe.gate for probe in path.probes):
        return "they cannot follow the probes' gates"
    if any(probe.net.verdict != "holds" for probe in run.probes):
        return "the centroid does not hold at every probe"
    if run.frames < 20:
        return TOO_SPARSE
    return "the line has several conductors" if "conductor" in snapshots_of(run).dims else ""


def path_between_probes(run: Run, path: Path) -> Optional[Curve]:
    """Places [m], centroid times [s] and their uncertainties [s], from the snapshots.

    Frames may be too sparse for that. So the even and the odd ones must agree, and together they
    must give the solver's own figure at every probe; otherwise there is no such path."""
    if why_no_curve(run, path):
        return None
    voltage = field_of(run, "voltage", 1, (0, np.inf))
    current = field_of(run, "current", 1, (0, np.inf))
    time, z = voltage["time"].values, voltage["z"].values
    sums = np.zeros((2, 3, len(z)))  # of even and odd frames: the power's moments 0, 1 and 2
    first = 0
    for v, i in zip(in_blocks(voltage, 2), in_blocks(current, 2)):
        weights = time[first:first + len(v)] ** np.arange(3)[:, None]
        for parity in 0, 1:
            sums[parity] += weights[:, parity::2] @ (v * i)[parity::2]
        first += len(v)
    inside = (z >= path.probes[0].z - z[1]) & (z <= path.probes[-1].z + z[1])
    with np.errstate(all="ignore"):
        even, odd = sums[:, 1, inside] / sums[:, 0, inside]
        _, mean, square = sums.sum(axis=0)[:, inside] / sums.sum(axis=0)[0, inside]
        doubt = np.abs(even - odd) / 2 + run.attributes["tolerance"] * np.sqrt(square - mean ** 2)
    at_probes = np.array([centroid.time for centroid in path.centroids])
    misfit = np.abs(np.interp([probe.z for probe in path.probes], z[inside], mean) - at_probes)
    if not max(doubt.max(), misfit.max()) < 0.02 * np.ptp(at_probes) or np.isnan(doubt).any():
        return None
    return z[inside], mean, np.maximum(doubt, misfit[0])


def velocity_along(path: Path, between: Curve) -> tuple[Array, Array]:
    """Places [m] and the average velocity up to them [m/s], from where it is sure to 0.5%."""
    places, delay = between[0] - path.probes[0].z, between[1] - path.centroids[0].time
    sure = (places > 0) & (between[2] < 0.005 * delay)
    sure &= np.logical_and.accumulate(sure[::-1])[::-1]
    return between[0][sure], places[sure] / delay[sure]


def curve_notes(run: Run, path: Path, between: Optional[Curve]) -> list[str]:
    if between and len(velocity_along(path, between)[0]):
        return []
    return [f"The snapshots give no velocity curve: {why_no_curve(run, path) or TOO_SPARSE}."]


def draw_path(axes: Axes, run: Run, path: Path, between: Optional[Curve]) -> None:
    if between:
        axes.plot(*between[:2], color=style.BLUE, label="from the snapshots")
    axes.plot([probe.z for probe in path.probes], [centroid.time for centroid in path.centroids],
              "o", color=style.BLUE, clip_on=False, label="at the probes")
    finish(axes, run)
    label_axis(axes, "y", "centroid time", "s")


def draw_velocity(axes: Axes, run: Run, path: Path, between: Optional[Curve]) -> None:
    """v = (z - z_0) / (<t_z> - <t_0>), from the first probe that holds and from the neighbour."""
    z = np.array([probe.z for probe in path.probes])
    times = np.array([centroid.time for centroid in path.centroids])
    z, first = np.unique(z, return_index=True)
    times = times[first]
    if between:
        axes.plot(*velocity_along(path, between), color=style.BLUE)
    with np.errstate(divide="ignore"):
        average, local = (z[1:] - z[0]) / (times[1:] - times[0]), np.diff(z) / np.diff(times)
    axes.plot(z[1:], average, "o", color=style.BLUE, clip_on=False,
              label="average from the first probe")
    axes.hlines(local, z[:-1], z[1:], color=style.VERMILION, ls="--", label="between neighbours")
    low, high = axes.get_ylim()
    least = 0.01 * max(abs(low), abs(high))  # closer than that, the solver's error would show
    axes.set_ylim(min(low, (low + high) / 2 - least), max(high, (low + high) / 2 + least))
    finish(axes, run)
    label_axis(axes, "y", "centroid velocity", "m/s")


def finish(axes: Axes, run: Run) -> None:
    mark_items(axes, run, run.attributes["length"])
    axes.set_xlim(0, run.attributes["length"])
    label_axis(axes, "x", "distance", "m")
    axes.legend()
