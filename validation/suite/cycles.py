"""The dissertation's single cycle, on a line without end."""
from dataclasses import asdict
from typing import Any, Mapping

import numpy as np

from tline_plot.results import Array, Run

from . import exact
from .lab import Case, Lab, Pair

CENTROID_MARK = 2e-3
PARSEVAL = "Parseval's integral"


def source_of(pulse: exact.Pulse) -> dict[str, Any]:
    keys = {key: float(value) for key, value in asdict(pulse).items() if value}
    return {"resistance": 0, type(pulse).__name__.lower(): keys}


def centroid_velocities(run: Run) -> Array:
    return np.array([probe.net.velocity for probe in run.probes[1:]])


def send(lab: Lab, case: Case, line: exact.Line, pulse: exact.Pulse,
         places: Mapping[str, float], duration: float) -> Pair:
    """Runs both solvers with probes at the source and at some places [m], and checks the energy
    and the centroid velocity at each."""
    pair = lab.both(case.set(length=max(places.values())).replace(
        source=source_of(pulse), probes={"input": 0, **places}, duration=duration))
    energy, time = np.transpose([
        exact.energy_and_centroid(line.wave(pulse, z), line.admittance, 1 / pulse.length)
        for z in (0, *places.values())])
    lab.check_figures(pair, "Centroid velocity", centroid_velocities,
                      list(places.values()) / (time[1:] - time[0]), PARSEVAL, CENTROID_MARK)
    lab.check_figures(pair, "Energy", lambda run: [probe.net.energy for probe in run.probes],
                      energy, PARSEVAL, CENTROID_MARK)
    return pair


def check_dispersion(lab: Lab, case: Case, line: exact.Line, frequency: Array,
                     mark: float = 1e-6) -> dict[str, Array]:
    table = lab.dispersion(case, frequency)
    for values, expected in (
            (table["alpha"] + 1j * table["beta"], line.gamma(2j * np.pi * frequency)),
            (table["phase_velocity"], line.phase_velocity(frequency)),
            (table["group_velocity"], line.group_velocity(frequency))):
        lab.found.check("γ and the velocities of `tline dispersion`", "the formula",
                        np.abs(values / expected - 1).max(), mark)
    return table


def permittivity_of(table: dict[str, Array]) -> Array:
    """The complex effective permittivity, (γ c / s)²."""
    return np.asarray(((table["beta"] - 1j * table["alpha"]) * exact.LIGHT
                       / (2 * np.pi * table["frequency"])) ** 2)
