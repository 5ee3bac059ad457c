"""A sweep on more workers, and with more variants."""
import os
from typing import Any

from .bench import PROGRAM, Bench, Score, Tline, best_of, duration
from .scaling import with_memory

DRAWS = 1200  # enough that starting MPI, some 0.2 s, does not decide the ratio
CASE = """\
parameters: {length: {value: 50 m, min: 20 m, max: 80 m}, load: {value: 75, min: 25, max: 200}}
line: [{length: $length, cable: rg58}]
source: {gaussian: {center: 10 ns, width: 2 ns}}
load: $load
duration: 1 us
samples: 200
"""


def sweep(bench: Bench, variants: int, *options: Any, launcher: tuple[str, ...] = ()) -> Tline:
    (bench.folder / "sweep.yaml").write_text(CASE)
    return Tline(bench, bench.folder / "sweep.nc",
                 [*launcher, PROGRAM, "sweep", "sweep.yaml", "--random", variants, *options])


def on_two_workers(bench: Bench) -> None:
    if len(os.sched_getaffinity(0)) < 2:
        return
    mpirun = "mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "2"
    one, *others = (run.seconds for run in best_of(
        5, sweep(bench, DRAWS, "--threads", 1), sweep(bench, DRAWS, "--threads", 2),
        sweep(bench, DRAWS, launcher=mpirun)))
    for name, seconds in zip(("threads", "MPI ranks"), others):
        bench.score(Score(f"A sweep on two {name}, beside one thread", duration(seconds),
                          duration(one), one / seconds, 1.8))


def memory(bench: Bench) -> None:
    many, few = (with_memory(sweep(bench, count, "--method", "fft", "--threads", 2))[1]
                 for count in (10_000, 1000))
    bench.score(Score("Memory for 10,000 variants, beside 1000", f"{many / 1e6:.1f} MB",
                      f"{few / 1e6:.1f} MB", many / few, 1.05, True))


def measure(bench: Bench) -> None:
    on_two_workers(bench)
    memory(bench)
