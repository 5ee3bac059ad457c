"""Seeded trials of `tline fit`: three Debye layers, seen by a TDR with noise."""
import json
import math
import subprocess
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tline_plot.results import Array

from .exact import LIGHT, inverse

Z_AIR, EPS_INF, NOISE = 180.0, 3.0, 0.002
CENTER, RISE, DURATION, SAMPLES = 1e-9, 200e-12, 50e-9, 1001
NAMES = [f"{kind}{layer}" for layer in (1, 2, 3) for kind in ("depth", "eps", "tau")]
# The ranges that the truths are drawn from, and the bounds that the fit is given.
DRAWN = {"depth": (0.1, 0.4), "eps": (8, 40), "tau": (30e-12, 300e-12)}
BOUNDS = {"depth": (0.04, 1), "eps": (3.5, 90), "tau": (10e-12, 1e-9)}


class Trial(NamedTuple):
    truth: Array
    value: Array
    sigma: Array
    summary: Any

    @property
    def deviations(self) -> Array:
        return np.asarray((self.value - self.truth) / self.sigma)

    @property
    def has_recovered(self) -> bool:
        """Every value is within 10 % of the truth, and within four of its sigmas."""
        return bool((np.abs(self.value / self.truth - 1) < 0.1).all()
                    and (np.abs(self.deviations) < 4).all())


def reflection(truth: Array, time: Array) -> Array:
    """Of a unit step at 50 ohm, by the input impedance from the open end back."""
    def transform(s: Any) -> Any:
        admittance = np.zeros_like(s)
        for depth, eps, tau in truth.reshape(3, 3)[::-1]:
            index = np.sqrt(EPS_INF + (eps - EPS_INF) / (1 + s * tau))
            own, tanh = index / Z_AIR, np.tanh(s * index * depth / LIGHT)
            admittance = own * (admittance + own * tanh) / (own + admittance * tanh)
        width = RISE / 1.8123876
        return ((1 - 50 * admittance) / (1 + 50 * admittance)
                * np.exp(s * (s * width ** 2 / 4 - CENTER)) / s)
    return inverse(transform, time, terms=2e4)


def case(start: Array) -> str:
    parameters = "".join(
        f"  {name}: {{value: {value!r}, min: {BOUNDS[name[:-1]][0]}, "
        f"max: {BOUNDS[name[:-1]][1]}}}\n"
        for name, value in zip(NAMES, map(float, start)))
    layers = "".join(f"  - {{length: $depth{k}, tem: {{z_air: {Z_AIR}, dielectric: {{eps_inf: "
                     f"{EPS_INF}, eps_static: $eps{k}, tau: $tau{k}}}}}}}\n" for k in (1, 2, 3))
    return (f"parameters:\n{parameters}line:\n{layers}load: open\n"
            f"source: {{step: {{center: {CENTER}, rise: {RISE}}}}}\n")


def draw_truth(random: Any) -> Array:
    """Neighbours differ by a quarter or more in permittivity, or they would be one layer."""
    while True:
        truth = np.array([math.exp(random.uniform(*np.log(DRAWN[name[:-1]]))) for name in NAMES])
        if np.abs(np.diff(np.log(truth[1::3]))).min() > math.log(1.25):
            return truth


def run_trial(program: Path, folder: Path, seed: int) -> Trial:
    """Each starting value is twice or half the truth."""
    random = np.random.default_rng(seed)
    truth = draw_truth(random)
    time = np.linspace(0, DURATION, SAMPLES)
    trace = reflection(truth, time) + random.normal(0, NOISE, SAMPLES)
    np.savetxt(folder / "trace.csv", np.c_[time, trace], delimiter=",", header="time,reflection",
               comments="")
    (folder / "layers.yaml").write_text(case(truth * random.choice([0.5, 2], len(truth))))
    summary = json.loads(subprocess.run(
        [str(program), "fit", "layers.yaml", "--data", "trace.csv", "--json"], cwd=folder,
        capture_output=True, check=True).stdout)
    value, sigma = (np.array([summary["parameters"][name][key] for name in NAMES], float)
                    for key in ("value", "sigma"))
    return Trial(truth, value, sigma, summary)
