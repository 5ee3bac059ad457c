"""The page docs/performance.md, and its figure."""
import os
import platform
import re
import subprocess
from pathlib import Path
from typing import Sequence

from matplotlib.figure import Figure

from suite.report import paragraph, table
from tline_plot import style

from .bench import Bench, Score

PAGE = """\
# Performance

<!-- Written by scripts/benchmark from validation/benchmark/; change those, not this page. -->

`scripts/benchmark` installs ngspice and Meep, times them beside tline, and rewrites this page. It
takes about 25 minutes, most of it the peers'. `--help` names the parts that can be run alone.

{machine}
![Each ratio beside its target](performance.png)

{scores}
## Method

- **Timing.** The contenders take turns, and each one's best run counts. A peer that needs over a
  minute runs once. Times are of the whole process, on one thread and without snapshots, unless the
  row says otherwise. Only a row's ratio is measured side by side; times drift between rows.
- **Error** is the largest at the far end, against a closed form, as a fraction of the peak. It is
  taken at each solver's own times, and no step divides the layers' delays.
- **The peers get their longest step** that meets the goal, to 5 %, and that search is not timed.
  tline gets only the tolerance, and its search is timed.
- **ngspice's** LTRA runs with `nocontrol rel=2 abs=2`, without which its breakpoints multiply. Its
  steps are whole picoseconds, since TXL does not converge at others.
- **Meep** runs in one dimension with real fields, subpixel averaging and a Courant number of 0.999.
  The medium has ten layers of permittivity 1 to 4, and is 500 full widths at half maximum long. For
  the update rates only its steps are timed, and neither program skips a cell.
- **Memory** counts what the process has claimed, touched or not, and its libraries. The state is
  two doubles a cell, the least that a line can have.
- **The sweep** is of a length of RG-58 and its load, with 1200 draws by the FDTD. The time on ranks
  includes 0.2 s to start MPI, and the first rank also serves the other and writes the file. On a
  shared virtual machine both ratios vary by a tenth from run to run. The memory is the largest
  resident size, by the FFT.

## What sets the limits

**The kernel.** Small loops measure how many vectors the core can load, store and multiply-add in a
second. The table gives the share of each that the kernel uses, counting only the operations that
the equations need. Every kernel's fields are checked against a plain loop's.

{kernels}
A pole takes one store and two multiply-adds, which is just what an AVX2 core can do in a cycle. So
with many poles both units would have to be busy all the time, and the sixteen registers cannot hold
the coefficients either.

**Two threads** meet after each pass, so the slower core sets the pace. On another EPYC (family 23,
model 1), `perf record` puts 87 % of the whole run's time in the kernel and 7 % in waiting. Six
rounds there gave ratios of 1.55 to 1.98, and two separate runs at once gave 1.31 to 2.01: a
virtual machine's second core is not always a whole one.

**A short run** is half start-up. A program that calls the library pays that only once.

{start_up}
**Memory** beyond the state is about 20 MB of libraries, and the probes' records. The centroids need
those to resolve the pulse, whatever `samples` is, so they grow with the duration up to 32 MB a
probe.

## FDTD or FFT

The tolerance is 1e-3, the memory is the largest resident size, and the difference is that between
the two methods' last probes. The thin layers are a twentieth of the pulse's width.

{methods}
- **Pick `--method fft`** when the probes are all that you want, and most of all on a long cable
  with many poles that is watched for a round trip. Its work is the duration times the band times
  the number of segments, so a segment's length is free.
- **Pick the FDTD** for nonlinear parts, which only it can simulate. Its snapshots also cost little,
  where the FFT's grow with their points.
- Layers that are watched for a round trip cost both methods the square of their number. The FDTD
  spends about half of that time on predicting its error.

## Making a run faster

- `--snapshots 0` lets the solver skip every cell that cannot reach a probe in time.
- Smooth waveforms (`gaussian`, `step`) need far fewer steps than ones with corners.
- When several runs share the cores, give each `--threads 1`: waiting threads spin.
"""


def version(*command: str) -> str:
    output = subprocess.run(command, capture_output=True, text=True).stdout
    found = re.search(r"\d[\d.]*", output)
    return found.group() if found else "(version unknown)"


def machine() -> str:
    facts = dict(re.findall(r"^(model name|cpu family|model)\s*: (.*)$",
                            Path("/proc/cpuinfo").read_text(), re.MULTILINE))
    processor = platform.machine() if len(facts) < 3 else (
        f"{facts['model name']} (family {facts['cpu family']}, model {facts['model']})")
    return paragraph(
        f"Measured on {len(os.sched_getaffinity(0))} cores of an {processor}, with GCC "
        f"{version('gcc', '-dumpfullversion')}, ngspice {version('ngspice', '--version')} and Meep "
        f"{version('dpkg-query', '-W', '-f=${Version}', 'python3-meep')}.")


def ratio_text(ratio: float) -> str:
    return f"{ratio:.0f}" if ratio >= 100 else f"{ratio:.3g}"


def target_text(score: Score) -> str:
    if not score.target:
        return ""
    return (f"{'at most' if score.is_ceiling else 'at least'} {score.target:g}"
            + ", **missed**" * (score.margin < 1))


def page(bench: Bench) -> str:
    scores = table(["measure", "tline", "beside", "ratio", "target"], (
        [score.measure, score.ours, score.other, ratio_text(score.ratio), target_text(score)]
        for score in bench.scores))
    return PAGE.format(machine=machine(), scores=scores,
                       **{name: table(*each) for name, each in bench.tables.items()})


def figure(scores: Sequence[Score]) -> Figure:
    aimed = [score for score in scores if score.target]
    style.apply()
    drawn = style.new_figure(8.5, 1.2 + 0.25 * len(aimed), "Speed and memory against the targets")
    axes = drawn.subplots()
    for row, score in enumerate(aimed):
        colour = style.BLUE if score.margin >= 1 else style.VERMILION
        axes.plot([1, score.margin], [row, row], color=colour, marker="o", markevery=[1])
        axes.annotate(f"{ratio_text(score.ratio)} ({target_text(score).replace('*', '')})",
                      (max(score.margin, 1), row), (8, 0), textcoords="offset points", va="center",
                      fontsize=8)
    axes.axvline(1, color=style.GREY)
    axes.set_yticks(range(len(aimed)), [score.measure.replace("`", "") for score in aimed])
    axes.set(xscale="log", xlabel="times better than the target", ylim=(len(aimed) - 0.3, -0.7),
             xlim=(0.5, 6 * max(score.margin for score in aimed)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.grid(False, axis="y")
    return drawn
