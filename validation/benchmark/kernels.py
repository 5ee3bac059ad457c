"""Cell updates a second: beside Meep, beside the core's limits, and on two threads."""
import os
from typing import Any, NamedTuple

import numpy as np

from .bench import KERNEL_TIMER, Bench, Score, Table, scientific
from .peers import run_meep

ROUNDS = 5
KERNELS = "avx512", "avx2", "baseline"


class Shape(NamedTuple):
    name: str
    series_poles: int = 0
    shunt_poles: int = 0
    conductors: int = 1

    def limits(self, timing: Any) -> dict[str, float]:
        """The updates a second that each kind of work allows. For each of its two fields, an update
        loads both fields and the poles, stores the field and the poles, takes one difference, and
        multiplies by two matrices and twice for each pole."""
        poles, n = (self.series_poles + self.shunt_poles) * self.conductors, self.conductors
        products = 4 * n * n + 2 * poles
        return {"loads": timing["loads"] / (4 * n + poles),
                "stores": timing["stores"] / (2 * n + poles),
                "arithmetic": min(timing["multiply_adds"] / products,
                                  max(timing["mixed"], timing["multiply_adds"])
                                  / (products + 2 * n))}


NO_POLE, ONE_POLE = Shape("no pole"), Shape("one pole", 0, 1)
SHAPES = NO_POLE, ONE_POLE, Shape("6 + 6 poles", 6, 6), Shape("3 conductors", conductors=3)


def time_kernel(bench: Bench, shape: Shape, cells: int, kernel: str = "best",
                threads: int = 1) -> Any:
    """None if the processor cannot run that kernel."""
    timing = bench.run([KERNEL_TIMER, kernel, threads, cells, *shape[1:]]).summary
    if timing and not timing["difference"] < 1e-12:
        raise RuntimeError(f"the {kernel} kernel differs from the plain loop, with {shape.name}")
    return timing


def rate(updates: float) -> str:
    return f"{scientific(updates)}/s"


def against_meep(bench: Bench) -> None:
    for shape, cells in (ONE_POLE, 50_000), (ONE_POLE, 2_000_000), (NO_POLE, 2_000_000):
        job = {"cells": cells, "poles": shape.shunt_poles}
        ours, theirs = np.max([(time_kernel(bench, shape, cells)["updates"],
                                run_meep(bench, job)[1]) for _ in range(3)], axis=0)
        bench.score(Score(f"Updates, {shape.name}, {scientific(cells)} cells, beside Meep",
                          rate(ours), rate(theirs), ours / theirs, 5))


def against_limits(bench: Bench) -> None:
    """The best kernel is scored; the others are timed once, which also checks their fields."""
    rows: list[Any] = []
    kernels = [kernel for kernel in KERNELS if time_kernel(bench, NO_POLE, 100_000, kernel)]
    for kernel in kernels:
        is_best = kernel == kernels[0]
        rounds = [[time_kernel(bench, shape, 50_000, kernel) for shape in SHAPES]
                  for _ in range(2 * ROUNDS if is_best else 1)]
        for shape, timings in zip(SHAPES, zip(*rounds)):
            best = {key: max(timing[key] for timing in timings) for key in timings[0]}
            updates, limits = best["updates"], shape.limits(best)
            rows.append([f"`{kernel}`", shape.name, rate(updates),
                         *(f"{100 * updates / limit:.0f} %" for limit in limits.values())])
            limit, work = min((limit, work) for work, limit in limits.items())
            if is_best:
                bench.score(Score(f"Kernel, {shape.name}, beside the core's {work}", rate(updates),
                                  rate(limit), updates / limit, 0.6))
    bench.tables["kernels"] = Table(["kernel", "line", "updates", *limits], rows)


def on_two_threads(bench: Bench) -> None:
    for cells in (50_000, 2_000_000) if len(os.sched_getaffinity(0)) > 1 else ():
        one, two = np.max([[time_kernel(bench, ONE_POLE, cells, threads=threads)["updates"]
                            for threads in (1, 2)] for _ in range(ROUNDS)], axis=0)
        bench.score(Score(f"Two threads, {scientific(cells)} cells, beside one", rate(two),
                          rate(one), two / one, 1.7))
