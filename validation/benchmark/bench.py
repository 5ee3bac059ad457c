"""Running programs side by side, and what comes of it."""
import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable, NamedTuple, Sequence

from suite.lab import ROOT
from tline_plot import results
from tline_plot.results import Array

PROGRAM, KERNEL_TIMER = ROOT / "build/tline", ROOT / "build/validation/kernel_timer"


class Run(NamedTuple):
    seconds: float  # of the whole process
    output: str

    @property
    def summary(self) -> Any:
        return json.loads(self.output)


Contender = Callable[[], Run]


class Score(NamedTuple):
    """A row of the table of targets. The ratio is to reach the target, or to stay under it."""
    measure: str
    ours: str
    other: str
    ratio: float
    target: float  # 0 for a row that has none
    is_ceiling: bool = False

    @property
    def margin(self) -> float:
        return self.target / self.ratio if self.is_ceiling else self.ratio / self.target


class Table(NamedTuple):
    headings: Sequence[str]
    rows: list[Sequence[str]]


@dataclass
class Bench:
    folder: Path
    scores: list[Score] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)

    def run(self, command: Sequence[Any]) -> Run:
        start = time.perf_counter()
        done = subprocess.run([str(word) for word in command], cwd=self.folder, text=True,
                              capture_output=True, env={**os.environ, "OMP_NUM_THREADS": "1"})
        seconds = time.perf_counter() - start
        if done.returncode:
            raise RuntimeError(f"{command[0]} failed: {done.stderr.strip()[-500:]}")
        return Run(seconds, done.stdout)

    def tline(self, case: str, **options: Any) -> "Tline":
        """On one thread and without snapshots, unless the options say otherwise."""
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        (folder / "case.yaml").write_text(case)
        flags = {"threads": 1, "snapshots": 0, **options}
        return Tline(self, folder / "out.nc", [
            PROGRAM, "run", folder / "case.yaml", "-o", folder / "out.nc", "--json",
            *(word for name, value in flags.items() for word in (f"--{name}", value))])

    def score(self, score: Score) -> None:
        print(f"{score.measure}: {score.ours}; {score.other}; {score.ratio:.3g}", flush=True)
        self.scores.append(score)


@dataclass
class Tline:
    bench: Bench
    result: Path
    command: list[Any]

    def __call__(self) -> Run:
        return self.bench.run(self.command)

    def record(self, probe: int = -1) -> tuple[Array, Array]:
        """The times and voltages of the last run."""
        result = results.read_netcdf(self.result, self.result.name)
        assert isinstance(result, results.Run)
        return result.time, result.probes[probe].voltage


def best_of(rounds: int, *contenders: Contender) -> list[Run]:
    """Each one's fastest run. They take turns, and in its turn a quick one runs several times."""
    runs: list[list[Run]] = [[] for _ in contenders]
    for _ in range(rounds):
        for own, contender in zip(runs, contenders):
            end = time.perf_counter() + 0.5
            own.append(contender())
            while time.perf_counter() < end:
                own.append(contender())
    return [min(own) for own in runs]


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1e3 * seconds:.3g} ms"


def scientific(value: float) -> str:
    mantissa, exponent = f"{value:.1e}".split("e")
    return f"{mantissa.removesuffix('.0')}e{int(exponent)}"
