"""What a study works with: the program, its findings and its figure."""
import json
import re
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable, Mapping, NamedTuple, Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tline_plot import results, style
from tline_plot.results import Array, Dispersion, Quantity, Run

from .findings import Findings

ROOT = Path(__file__).resolve().parents[2]
METHODS = "FDTD", "FFT"
MOST_SECONDS = 300  # for one run


class Skip(Exception):
    """The study needs something that is not at hand."""


class Pair(NamedTuple):
    fdtd: Run
    fft: Run


@dataclass(frozen=True)
class Case:
    """A case file, with values for its parameters and replacements for its top-level keys."""
    path: str  # from the project's root
    parameters: Mapping[str, float] = field(default_factory=dict)
    keys: Mapping[str, Any] = field(default_factory=dict)

    def set(self, **parameters: float) -> "Case":
        return Case(self.path, {**self.parameters, **parameters}, self.keys)

    def replace(self, **keys: Any) -> "Case":
        return Case(self.path, self.parameters, {**self.keys, **keys})

    def text(self) -> str:
        text = (ROOT / self.path).read_text("utf-8")
        for key, value in self.keys.items():
            text = re.sub(rf"(?m)^{key}:.*\n(?: .*\n)*", "", text)
            text += f"{key}: {json.dumps(value)}\n"
        return text


def peak(values: Array) -> float:
    return float(np.abs(values).max())


def relative_error(values: Any, expected: Any) -> float:
    return peak(np.asarray(values) / np.asarray(expected) - 1)


def record_error(run: Run, probe: str, expected: Array, quantity: Quantity = "voltage") -> float:
    """In the tolerance's measure."""
    scale = max(peak(expected), 1e-3 * max(peak(other.record(quantity)) for other in run.probes))
    return peak(run.probe(probe).record(quantity) - expected) / scale


@dataclass
class Lab:
    program: Path
    folder: Path  # for the files in between
    data: Path  # other people's measurements
    found: Findings = field(default_factory=Findings)
    figure: Optional[Figure] = None
    calls: int = 0

    def call(self, command: str, case: Case, suffix: str, *options: str, may_warn: bool) -> Any:
        self.calls += 1
        path, output = self.folder / "case.yaml", self.folder / f"{self.calls}{suffix}"
        path.write_text(case.text(), "utf-8")
        settings = [f"--set={name}={float(value)!r}" for name, value in case.parameters.items()]
        done = subprocess.run(
            [self.program, command, path, "-q", "-o", output, *options, *settings],
            stderr=subprocess.PIPE, encoding="utf-8", timeout=MOST_SECONDS)
        said = f"{case.path} {' '.join(settings)}: {done.stderr.strip()}"
        if done.returncode != 0:
            raise RuntimeError(said)
        if done.stderr and not may_warn:
            self.found.faults.append(said)
        if case.path not in self.found.cases:
            self.found.cases.append(case.path)
        return results.read(output)

    def run(self, case: Case, method: str = "fdtd", *options: str, may_warn: bool = False) -> Run:
        frames = [] if "snapshots" in case.keys else ["--snapshots=0"]
        run: Run = self.call("run", case, ".nc", "--method", method, "--threads=1", *frames,
                             *options, may_warn=may_warn)
        return run

    def both(self, case: Case) -> Pair:
        """Runs both solvers, and checks every record of one against the other."""
        fdtd = self.run(case)
        tolerance = fdtd.attributes["tolerance"]
        fft = self.run(case, "fft", f"--tolerance={tolerance / 5}")
        for probe in fft.probes:
            for error in (record_error(fdtd, probe.name, probe.voltage, "voltage"),
                          record_error(fdtd, probe.name, probe.current, "current")):
                self.found.check("V and I, FDTD", "the FFT", error, tolerance)
        return Pair(fdtd, fft)

    def dispersion(self, case: Case, frequencies: Any) -> Dispersion:
        listed = ",".join(repr(float(frequency)) for frequency in frequencies)
        table: Dispersion = self.call("dispersion", case, ".csv", "--segment=1", "--at", listed,
                                      may_warn=False)
        return table

    def check_records(self, pair: Pair, probe: str, expected: Array, reference: str,
                      quantity: Quantity = "voltage") -> None:
        """The mark is the tolerance that each solver was given."""
        for method, run in zip(METHODS, pair):
            self.found.check(f"{quantity.capitalize()}, {method}", reference,
                             record_error(run, probe, expected, quantity),
                             run.attributes["tolerance"])

    def check_figures(self, pair: Pair, what: str, figures: Callable[[Run], Any], expected: Any,
                      reference: str, mark: float) -> None:
        """The relative error of figures from either solver."""
        for run in pair:
            self.found.check(f"{what}, both solvers", reference,
                             relative_error(figures(run), expected), mark)

    def panels(self, rows: int, columns: int) -> list[Axes]:
        self.figure = style.new_figure(10, 0.4 + 2.8 * rows)
        self.figure.set_dpi(100)
        return list(self.figure.subplots(rows, columns, squeeze=False).flat)


@dataclass(frozen=True)
class Study:
    name: str
    title: str
    about: str  # the case and the reference, in Markdown
    chosen: str  # what the source leaves open
    carry_out: Callable[[Lab], None]
    is_quick: bool = False
    shows_others_data: bool = False  # its figure then stays out of the manual
