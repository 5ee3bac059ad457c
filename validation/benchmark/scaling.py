"""How tline's own time and memory grow with the job."""
import os
import re
import subprocess
import time
from pathlib import Path
from typing import Any

import numpy as np

from suite.exact import Gaussian
from suite.lab import ROOT

from .bench import Bench, Run, Score, Table, Tline, best_of, duration, scientific
from .lines import Layer, LayeredLine, layered_cable, thin_layers

# 5e4 cells, which the pulse crosses eight times.
RINGING = """\
line: [{length: 1 km, rlgc: {r: 0.01, l: 250 nH/m, c: 100 pF/m}}]
source: {resistance: 10, gaussian: {center: 10 ns, width: 2 ns}}
load: open
duration: 40 us
samples: 2001
grid: {time_step: 99.99 ps}
"""

# 1e7 cells, each with a voltage and a current.
VAST = """\
line: [{length: 10 km, rlgc: {r: 1e-3, l: 250 nH/m, c: 100 pF/m}}]
source: {resistance: 50, gaussian: {center: 200 ps, width: 40 ps}}
load: open
probes: {input: start, far: end}
samples: 2001
grid: {time_step: 5 ps}
"""


def tdr(kilometres: int) -> str:
    return (f"line: [{{length: {kilometres} km, cable: rg58}}]\nload: open\n"
            "source: {resistance: 50, step: {center: 10 ns, rise: 3 ns}}\n"
            f"probes: {{input: start}}\nduration: {11 * kilometres} us\n")


def skipping(bench: Bench) -> None:
    short, long = best_of(3, *(bench.tline(LayeredLine(
        (Layer(length, 100 / length, 250e-9, 100e-12),), 50, Gaussian(10e-9, 2e-9),
        5e-9 * length + 40e-9).case()) for length in (1e3, 1e4)))
    texts = [f"{scientific(run.summary['cell_updates'])} updates, {duration(run.seconds)}"
             for run in (long, short)]
    bench.score(Score("Work for 10 km at the far end, beside 1 km", texts[0], texts[1],
                      long.summary["cell_updates"] / short.summary["cell_updates"], 15, True))


def whole_runs(bench: Bench) -> None:
    one, two, filmed = (run.seconds for run in best_of(
        5, bench.tline(RINGING), bench.tline(RINGING, threads=2),
        bench.tline(RINGING, snapshots=200)))
    if len(os.sched_getaffinity(0)) > 1:
        bench.score(Score("Two threads, a whole run of 5e4 cells, beside one", duration(two),
                          duration(one), one / two, 1.7))
    bench.score(Score("200 snapshots, beside none", duration(filmed), duration(one), filmed / one,
                      1.1, True))


def claimed_bytes(tline: Tline, seconds: float) -> float:
    """The most memory that a run holds in its first seconds. Pages that it has asked for count
    before the wave reaches them."""
    with subprocess.Popen([str(word) for word in tline.command], stdout=subprocess.DEVNULL,
                          stderr=subprocess.DEVNULL) as process:
        most, end = 0.0, time.monotonic() + seconds
        while process.poll() is None and time.monotonic() < end:
            status = Path(f"/proc/{process.pid}/status").read_text()
            kilobytes = re.findall(r"(?:VmData|RssFile):\s*(\d+)", status)
            most = max(most, 1024 * sum(map(int, kilobytes)))
            time.sleep(0.005)
        if process.poll():
            raise RuntimeError(f"tline failed with status {process.returncode}")
        process.kill()
    return most


def memory(bench: Bench) -> None:
    for length, label in ("0.5 us", "1e5 steps"), ("50 us", "1e7 steps"):
        tline = bench.tline(f"{VAST}duration: {length}\n", snapshots=2)
        state = 16 * bench.run([*tline.command, "--dry-run"]).summary["cells"]
        claimed = claimed_bytes(tline, 10)
        bench.score(Score(f"Memory at 1e7 cells for {label}, beside the state",
                          f"{claimed / 1e6:.0f} MB", f"{state / 1e6:.0f} MB", claimed / state, 1.3,
                          True))


def with_memory(tline: Tline) -> tuple[Run, float]:
    """A run, and its largest resident size [B]."""
    run = tline.bench.run(["/usr/bin/time", "-f", "%M", "-o", "memory.txt", *tline.command])
    return run, 1024 * float((tline.bench.folder / "memory.txt").read_text())


def both_methods(bench: Bench) -> None:
    cable = layered_cable().case()
    cases: list[tuple[str, str, dict[str, Any]]] = [
        ("`layered-cable`", cable, {}),
        ("The same with 200 snapshots", cable, {"snapshots": 200}),
        ("`coax-50hz`", (ROOT / "examples/coax-50hz.yaml").read_text(), {}),
        ("1 km of RG-58 by TDR, 3 ns rise", tdr(1), {}), ("10 km of it", tdr(10), {}),
        ("10,000 thin layers", thin_layers(10_000).case(), {}),
        ("100,000 of them", thin_layers(100_000).case(), {}),
        ("10,000 thin layers, two threads", thin_layers(10_000).case(), {"threads": 2})]
    rows: list[Any] = []
    for name, case, options in cases:
        methods = [bench.tline(case, method=method, **options) for method in ("fdtd", "fft")]
        firsts, sizes = zip(*map(with_memory, methods))
        again = best_of(1 if max(firsts).seconds > 3 else 3, *methods)
        runs: list[Run] = [min(pair) for pair in zip(firsts, again)]
        marched, exact = (method.record()[1] for method in methods)
        difference = np.abs(marched - exact).max() / np.abs(exact).max()
        if not difference <= 1e-3:
            raise RuntimeError(f"the methods differ by {difference:.2g} on {name}")
        rows.append([name, *(f"{duration(run.seconds)}, {size / 1e6:.0f} MB"
                             for run, size in zip(runs, sizes)), scientific(difference)])
        print(*rows[-1], sep="; ", flush=True)
    bench.tables["methods"] = Table(["case", "FDTD", "FFT", "difference"], rows)
