"""Running ngspice."""
import subprocess
from pathlib import Path
from typing import Sequence

import numpy as np

from tline_plot.results import Array

from .exact import Gaussian


def gaussian_source(node: str, pulse: Gaussian) -> str:
    return f"Bsource {node} 0 V=exp(-((time-{pulse.center})/{pulse.width})^2)"


def write_deck(folder: Path, circuit: Sequence[str], nodes: Sequence[str], step: float,
               duration: float) -> list[str]:
    """Returns the command that runs it, in that folder. Its steps are at most step [s]."""
    deck = ["tline's peer", *circuit, ".control", "set wr_singlescale", "set numdgt=12",
            f"tran {step} {duration} 0 {step}",
            "wrdata spice.txt " + " ".join(f"v({node})" for node in nodes), "quit", ".endc", ".end"]
    (folder / "spice.cir").write_text("\n".join(deck) + "\n")
    (folder / "spice.txt").unlink(missing_ok=True)
    return ["ngspice", "-n", "-b", "spice.cir"]


def read_records(folder: Path) -> tuple[Array, Array]:
    """The times that it chose, and a row of voltages for each node."""
    table = np.loadtxt(folder / "spice.txt").T
    return table[0], table[1:]


def simulate(folder: Path, circuit: Sequence[str], nodes: Sequence[str], step: float,
             time: Array) -> list[Array]:
    """The nodes' voltages at the given times."""
    subprocess.run(write_deck(folder, circuit, nodes, step, time[-1]), cwd=folder, check=True,
                   capture_output=True, timeout=300)
    times, voltages = read_records(folder)
    return [np.interp(time, times, voltage) for voltage in voltages]
