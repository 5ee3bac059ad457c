"""Other people's measurements of a stepped board and of a TDR probe in water."""
import math

import numpy as np
from matplotlib.axes import Axes

from tline_plot import style
from tline_plot.results import Array, Run

from ..drawing import TIME, finish, over
from ..lab import Case, Lab, Pair, Skip, Study

BOARD, WATER = "boards/P1-MSL_Stepped_140-P2.s2p", "tdr/tdr100_bittelli/water.dat"
RISE_OVER_WIDTH = 1.8123876  # of an error-function edge, from 10 to 90 %


def reflection(run: Run, center: float, rise: float) -> Array:
    """What a TDR shows: 2 V(input) - v(source)."""
    source = [math.erfc((center - t) * RISE_OVER_WIDTH / rise) / 2 for t in run.time]
    return np.asarray(2 * run.probe("input").voltage - source)


def board_response(lab: Lab, time: Array) -> Array:
    """From S11 at every MHz up to 10 GHz, for an edge of 150 ps at 500 ps."""
    table = np.loadtxt(lab.data / BOARD, comments=["!", "#"])
    frequency, s11 = 1e9 * table[:, 0], table[:, 1] + 1j * table[:, 2]
    edge = np.exp(-(np.pi * frequency * 150e-12 / RISE_OVER_WIDTH) ** 2
                  - 2j * np.pi * frequency * 500e-12)
    slope = np.fft.irfft(np.r_[s11[0].real, s11 * edge], 400000)
    return np.interp(time, 2.5e-12 * np.arange(len(slope)), slope.cumsum() - slope / 2)


def compare(lab: Lab, axes: Axes, name: str, pair: Pair, models: list[Array], measured: Array,
            mark: float) -> None:
    for model in models:
        lab.found.check(f"{name}, rms in reflection coefficient, both solvers", "the measurement",
                        np.sqrt(np.mean((model - measured) ** 2)), mark)
    over(axes, pair.fdtd.time[:len(measured)], models[0], measured, "FDTD", style.BLUE)
    finish(axes, name + ", over the measurement", TIME, ("reflection coefficient",))


def carry_out(lab: Lab) -> None:
    if not all((lab.data / name).exists() for name in (BOARD, WATER)):
        raise Skip(f"it needs `{BOARD}` and `{WATER}` in the folder that `--data` names")
    left, right = lab.panels(1, 2)
    board = lab.both(Case("examples/stepped-board.yaml"))
    compare(lab, left, "Stepped board", board, [reflection(run, 500e-12, 150e-12) for run in board],
            board_response(lab, board.fdtd.time), 0.012)
    # Nine header values precede the samples. The instrument has a gain and a baseline.
    trace = np.loadtxt(lab.data / WATER)[9:]
    water = lab.both(Case("examples/tdr-water.yaml").replace(samples={"step": 80.06e-12}))
    compare(lab, right, "Probe in water", water,
            [0.949 * reflection(run, 2.599e-9, 488e-12)[:len(trace)] - 0.017 for run in water],
            trace, 0.01)


STUDY = Study(
    "measured", "Measurements",
    """A stepped microstrip on FR-4, measured by M. Huser for scikit-rf, is predicted from its
    drawing; the laminate's figures were fitted to plain lines of the same batch. A Campbell TDR100
    trace of water, published by M. Bittelli and F. Tomei, is followed by a case whose values were
    fitted to it. The data is not part of this project.""",
    "", carry_out, is_quick=True, shows_others_data=True)
