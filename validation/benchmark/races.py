"""Time to a given accuracy, beside the peers."""
from functools import partial

from . import peers
from .bench import PROGRAM, Bench, Score, Table, best_of, duration, scientific
from .lines import Answer, LayeredLine, layered_cable, layered_medium

# A peer that takes longer than this [s] is timed once: noise cannot decide such a race.
LONG_RUN = 60


def race(bench: Bench, name: str, line: LayeredLine, answer: Answer, goal: float, rival: str,
         tuned: peers.Tuned, target: float) -> None:
    tline = bench.tline(line.case(), tolerance=goal)
    rivals = [tuned.contender] if tuned.first.seconds < LONG_RUN else []
    ours, *others = best_of(5 if tuned.first.seconds < 5 else 2, tline, *rivals)
    theirs = min([tuned.first, *others])
    error = answer.error(*tline.record())
    if not error <= goal:
        raise RuntimeError(f"tline's error on {name} is {error:.2g}, over the goal of {goal:g}")
    bench.score(Score(
        f"{name} to {scientific(goal)}, beside {rival}",
        f"{duration(ours.seconds)}, error {scientific(error)}",
        f"{duration(theirs.seconds)}, error {scientific(tuned.error)} at "
        f"{tuned.step * 1e12:.3g} ps", theirs.seconds / ours.seconds, target))


def against_ngspice(bench: Bench) -> None:
    line = layered_cable()
    answer = line.far_end()
    for model, goal, first_step, target in (("TXL", 1e-4, 50e-12, 10), ("LTRA", 1e-3, 200e-12, 300),
                                            ("TXL", 1e-3, 130e-12, 0)):
        tuned = peers.tune(partial(peers.ngspice, bench, line, model), first_step, answer, goal,
                           whole_picoseconds=True)
        race(bench, "`layered-cable`", line, answer, goal, model, tuned, target)


def against_meep(bench: Bench) -> None:
    line = layered_medium()
    answer = line.far_end()
    tuned = peers.tune(partial(peers.meep, bench, line), line.pulse.width / 100, answer, 1e-3)
    race(bench, "Layered medium", line, answer, 1e-3, "Meep", tuned, 100)


def start_up(bench: Bench) -> None:
    """Where the time of a short run goes."""
    trivial = ("line: [{length: 1, ideal: {z0: 50}}]\nload: 50\nduration: 20 ns\n"
               "source: {resistance: 50, gaussian: {center: 10 ns, width: 2 ns}}\n")
    loading, idle, whole = (run.seconds for run in best_of(
        5, partial(bench.run, [PROGRAM, "--version"]), bench.tline(trivial),
        bench.tline(layered_cable().case())))
    bench.tables["start_up"] = Table(["part", "measured as", "time"], [
        ["Starting, and loading netCDF's libraries", "`tline --version`", duration(loading)],
        ["Setting up and writing a netCDF file", "A trivial case, less that",
         duration(idle - loading)],
        ["Planning, marching and the figures", "The race to 1e-3, less both",
         duration(whole - idle)]])
