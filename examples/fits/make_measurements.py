"""Simulate the measurements in this folder, with seeded noise and in instruments' formats."""
import math
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

HERE = Path(__file__).resolve().parent
TLINE = HERE.parents[1] / "build/tline"
LIGHT = 299792458.0


def simulate(command: str, case: str, truth: dict[str, str], *options: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder) / "out.csv"
        outputs = ["-o", "/dev/null", "--csv"] if command == "run" else ["-o"]
        subprocess.run([str(TLINE), command, str(HERE / case), "--quiet", "--method=fft", *options,
                        *(f"--set={name}={value}" for name, value in truth.items()), *outputs,
                        str(table)], check=True)
        return np.loadtxt(table, delimiter=",", skiprows=1).T


def cable(random: Any) -> str:
    """By an oscilloscope that triggers on a 2 V step, and has an offset of 30 mV."""
    truth = {"to_fault": "37.2 m", "leak": "220 ohm", "beyond": "18.5 m"}
    time, voltage, _ = simulate("run", "cable-fault.yaml", truth, "--samples=801")
    values = 2 * voltage + 0.03 + random.normal(0, 0.003, len(time))
    return "x-axis,1\nsecond,Volt\n" + "".join(
        f"{t - 20e-9:+.3E},{v:+.4f}\n" for t, v in zip(time, values))


def soil(random: Any) -> str:
    truth = {"edge": "3.1 ns", "rise": "350 ps", "head_length": "8.5 cm", "head_z0": "95 ohm",
             "eps": "17", "conductivity": "25 mS/m"}
    time, voltage, _ = simulate("run", "soil-probe.yaml", truth, "--samples=251")
    source = [math.erfc((3.1e-9 - t) * 1.8123876 / 350e-12) / 2 for t in time]
    header = 4, 1, 251, 2, round(LIGHT * time[-1] / 2, 6), 0.15, 0.085, 1.74, 0
    values = 2 * voltage - source + random.normal(0, 0.002, len(time))
    return "".join(f"{value}\n" for value in (*header, *values.round(4)))


def laminate(random: Any) -> str:
    frequency, *parts = simulate("sparams", "laminate.yaml", {"eps": "4.3", "loss_tangent": "0.02"},
                                 "--from=50MHz", "--to=6GHz", "--points=120")
    values = np.array(parts)[[0, 1, 4, 5, 2, 3, 6, 7]].T + random.normal(0, 0.002, (120, 8))
    return "! Simulated, with noise\n# MHz S RI R 50\n" + "".join(
        f"{f / 1e6:g} {' '.join(f'{x:.4f}' for x in row)}\n" for f, row in zip(frequency, values))


if __name__ == "__main__":
    for name, make in [("cable-fault.csv", cable), ("soil-probe.dat", soil),
                       ("laminate.s2p", laminate)]:
        (HERE / name).write_text(make(np.random.default_rng(7)))
