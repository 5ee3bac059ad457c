"""The march itself: its order, its energy, and its error estimate."""
from typing import Callable

import numpy as np
from matplotlib.axes import Axes

from tline_plot import style
from tline_plot.fields import snapshots_of
from tline_plot.results import Array, Quantity, Run

from .. import exact
from ..cycles import source_of
from ..drawing import TIME, finish, over
from ..lab import Case, Lab, Study, peak, record_error
from . import coax, loam

LOSSY = Case("validation/cases/lossy-line.yaml")
R, L, C, LENGTH, SOURCE, LOAD = 2, 250e-9, 100e-12, 10.1, 20, 200
PULSE = exact.Gaussian(20e-9, 4e-9)
SMOOTH = exact.Gaussian(100e-6, 20e-6)
SMOOTH_LOAM = loam.CASE.replace(source=source_of(SMOOTH))

Waves = Callable[[float, Array], tuple[Array, Array]]  # V(s) and I(s) at a place


def terminated(line: exact.Line, pulse: exact.Gaussian, length: float, source: float,
               load: float) -> Waves:
    """A uniform line between two resistors."""
    def waves(z: float, s: Array) -> tuple[Array, Array]:
        gamma, y = line.gamma(s), line.admittance(s)
        near, far = (source * y - 1) / (source * y + 1), (load * y - 1) / (load * y + 1)
        echoes = 1 / (1 - near * far * np.exp(-2 * gamma * length))
        launched = pulse.transform(s) / (1 + source * y) * echoes
        forward, backward = np.exp(-gamma * z), far * np.exp(-gamma * (2 * length - z))
        return launched * (forward + backward), launched * (forward - backward) * y
    return waves


LOSSY_WAVES = terminated(exact.rlgc(R, L, 0, C), PULSE, LENGTH, SOURCE, LOAD)


def endless(line: exact.Line, pulse: exact.Pulse) -> Waves:
    return lambda z, s: (line.wave(pulse, z)(s), line.wave(pulse, z)(s) * line.admittance(s))


class Truth:
    """The exact records of one case, whatever its grid."""

    def __init__(self, case: Case, waves: Waves) -> None:
        self.case, self.waves = case, waves
        self.records: list[tuple[str, Array, Quantity]] = []

    def error(self, run: Run) -> float:
        quantities: tuple[Quantity, Quantity] = "voltage", "current"
        self.records = self.records or [
            (probe.name, exact.inverse(lambda s: self.waves(probe.z, s)[k], run.time), quantity)
            for probe in run.probes for k, quantity in enumerate(quantities)]
        return max(record_error(run, *record) for record in self.records)


def study_order(lab: Lab, axes: Axes, truths: dict[str, Truth]) -> None:
    """Each step divides the line's delay, so that the Courant number is the same for all."""
    delays = {"lossy line": LENGTH * np.sqrt(L * C), "loam": 10287 * np.sqrt(2.44) / exact.LIGHT}
    for (name, delay), colour, coarsest in zip(delays.items(), style.COLOURS, (100, 25)):
        cells = coarsest * 2 ** np.arange(5)
        for scheme, marker in ("explicit", "o"), ("implicit", "s"):
            errors = [truths[name].error(lab.run(truths[name].case.replace(
                grid={"scheme": scheme, "time_step": delay / (count + 0.01)}, tolerance=1e-6),
                may_warn=True)) for count in cells]
            order = -np.polyfit(np.log(cells), np.log(errors), 1)[0]
            lab.found.check(f"Order of convergence, {scheme}", "2", abs(order / 2 - 1), 0.05)
            axes.plot(cells, errors, marker + "-", color=colour, ms=4, lw=1,
                      label=f"{name}, {scheme}: {order:.2f}")
    finish(axes, "Order of convergence", ("steps to cross the line", "", True),
           ("error / peak", "", True), fontsize=7)


def study_energy(lab: Lab, axes: Axes) -> None:
    """What has entered is what has left, plus the heat in R, plus what L and C hold."""
    pair = lab.both(LOSSY.replace(snapshots={"count": 1501, "points": 1001}, samples=1501,
                                  tolerance=1e-4))

    def so_far(power: Array) -> Array:
        return np.asarray((np.cumsum(power) - power / 2) * pair.fdtd.time[1])

    for run in reversed(pair):
        field = snapshots_of(run)
        v, i, z = field["voltage"].values, field["current"].values, field["z"].values
        entered, left = (so_far(probe.voltage * probe.current) for probe in run.probes)
        stored, heat = np.trapz(L * i * i + C * v * v, z) / 2, so_far(np.trapz(R * i * i, z))
        lab.found.check("Energy left, lost and stored at each instant, both solvers",
                        "the energy that entered",
                        peak(left + heat + stored - entered) / peak(entered), 1e-3)
    over(axes, run.time, left + heat + stored, entered, "their sum", style.INK)
    for name, energy in ("stored", stored), ("heat", heat), ("to the load", left):
        axes.plot(run.time, energy, lw=1, label=name)
    finish(axes, "Energy balance", TIME, ("energy", "J"), fontsize=7, loc=(0.58, 0.5))


def study_estimate(lab: Lab, axes: Axes, truths: dict[str, Truth]) -> None:
    for (name, truth), marker in zip(truths.items(), "os^D"):
        tolerances = [1e-2, 3e-3, 1e-3, 3e-4, 1e-4] + [1e-5] * ("cycle" not in name)
        runs = [lab.run(truth.case.replace(tolerance=tolerance)) for tolerance in tolerances]
        errors = np.array([truth.error(run) for run in runs])
        estimates = np.array([run.attributes["error_estimate"] for run in runs])
        lab.found.check("True error over the tolerance", "the inverse transform",
                        (errors / tolerances).max(), 1)
        lab.found.check("True error over its estimate", "the same", (errors / estimates).max(), 1.2)
        axes.plot(estimates, errors, marker, ms=4, label=name)
    axes.plot([1e-6, 1e-2], [1e-6, 1e-2], "--", color=style.GREY, lw=1)
    finish(axes, "The error estimate", ("estimate", "", True), ("true error", "", True), fontsize=7)


def carry_out(lab: Lab) -> None:
    order, energy, estimate = lab.panels(1, 3)
    truths = {"lossy line": Truth(LOSSY, LOSSY_WAVES),
              "loam": Truth(SMOOTH_LOAM, endless(loam.LINE, SMOOTH)),
              "cycle in loam": Truth(loam.CASE, endless(loam.LINE, exact.cycle(1e4))),
              "cycle on coax": Truth(coax.CASES["high loss"],
                                     endless(coax.LINES["high loss"], exact.cycle(50)))}
    study_order(lab, order, truths)
    study_energy(lab, energy)
    study_estimate(lab, estimate, truths)


STUDY = Study(
    "numerics", "Order, energy and the error estimate",
    """Both schemes are marched on five grids, and four lines at tolerances from 1e-2 to 1e-5,
    against closed forms. The energy balance comes from the probes and the snapshots.""",
    "", carry_out, is_quick=True)
