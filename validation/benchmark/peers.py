"""ngspice and Meep, each at the longest step that meets a goal."""
import json
import math
import sys
from dataclasses import dataclass
from functools import partial
from typing import Any, Callable, NamedTuple

import numpy as np

from suite import spice
from suite.exact import LIGHT
from tline_plot.results import Array

from .bench import Bench, Contender, Run
from .lines import Answer, LayeredLine

# LTRA's control of the step only slows it, and its breakpoints at every kink multiply without end.
SPICE_MODELS = {"TXL": ("Y", "txl g=0 length={}"),
                "LTRA": ("O", "ltra len={} nocontrol rel=2 abs=2")}


class Attempt(NamedTuple):
    run: Run
    time: Array
    voltage: Array


@dataclass(frozen=True)
class Tuned:
    attempt: Callable[[], Attempt]
    step: float  # [s]
    error: float
    first: Run

    @property
    def contender(self) -> Contender:
        return lambda: self.attempt().run


def tune(peer: Callable[[float], Attempt], step: float, answer: Answer, goal: float,
         whole_picoseconds: bool = False) -> Tuned:
    """Shorten a step [s] that is too long by 5 % at a time, so that the peer gains from any lucky
    one. A slow peer leaps to just above the step that a second-order error calls for."""
    first = step
    while step > first / 8:
        attempt = peer(step)
        error = answer.error(attempt.time, attempt.voltage)
        if error <= goal and step == first:
            raise RuntimeError(f"a peer's first step, {step:g} s, is shorter than it needs")
        if error <= goal:
            return Tuned(partial(peer, step), step, error, attempt.run)
        leaps = attempt.run.seconds > 5 and error < 1
        step *= min(0.95, 1.03 * math.sqrt(goal / error)) if leaps else 0.95
        step = 1e-12 * math.floor(step / 1e-12) if whole_picoseconds else step
    raise RuntimeError(f"a peer does not reach an error of {goal:g}")


def ngspice(bench: Bench, line: LayeredLine, model: str, step: float) -> Attempt:
    letter, parameters = SPICE_MODELS[model]
    far = f"n{len(line.layers)}"
    circuit = [spice.gaussian_source("drive", line.pulse), f"Rsource drive n0 {line.resistance}",
               f"Rload {far} 0 {line.resistance}"]
    for k, layer in enumerate(line.layers):
        circuit += [f"{letter}{k} n{k} 0 n{k + 1} 0 layer{k}",
                    f".model layer{k} {parameters.format(layer.length)} r={layer.r} "
                    f"l={layer.inductance} c={layer.c}"]
    run = bench.run(spice.write_deck(bench.folder, circuit, [far], step, line.duration))
    time, voltages = spice.read_records(bench.folder)
    return Attempt(run, time, voltages[0])


def run_meep(bench: Bench, job: dict[str, Any]) -> tuple[Run, Any]:
    path = bench.folder / "meep.json"
    path.write_text(json.dumps(job))
    run = bench.run([sys.executable, "-B", "-m", "benchmark.meep_line", path])
    return run, json.loads(path.with_suffix(".out").read_text())


def meep(bench: Bench, line: LayeredLine, step: float) -> Attempt:
    """For lossless layers between vacuums, whose Courant limit is 1. Its unit of time is the
    pulse's width."""
    unit, courant = line.pulse.width, 0.999
    run, rows = run_meep(bench, {
        "layers": [(layer.length / (LIGHT * unit), layer.inductance * layer.c * LIGHT ** 2)
                   for layer in line.layers],
        "margin": 4, "center": line.pulse.center / unit, "resolution": round(courant * unit / step),
        "courant": courant, "duration": line.duration / unit, "sample_step": 0.25})
    time, voltage = np.array(rows).T
    return Attempt(run, time * unit, voltage)
