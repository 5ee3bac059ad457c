"""What the command-line tests share. CTest names the program in $TLINE."""
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
EXPECTED = ROOT / "tests" / "expected"
DATA = ROOT.parent / "shared/data"  # other people's measurements, which may be absent
TLINE = os.environ.get("TLINE", str(ROOT / "build" / "tline"))
SANITIZED = os.environ.get("TLINE_SANITIZED") == "ON"

# 2 m of air between matched resistors: half of the pulse, delayed by 2 m / c.
PLAIN = """\
line:
  - {length: 2 m, ideal: {z0: 50 ohm}}
source:
  gaussian: {center: 5 ns, width: 1 ns}
load: 50 ohm
duration: 20 ns
"""

# Minutes of work, for the tests that stop a run.
ENDLESS = """\
line: [{length: 3 km, rlgc: {r: 1 mohm/m, l: 250 nH/m, c: 100 pF/m}}]
source: {gaussian: {center: 5 ns, width: 1 ns}}
load: open
duration: 300 us
samples: 100
grid: {time_step: 50 ps}
"""


LIGHT = 299792458.0


def touchstone(frequency, s11):
    return "# Hz S RI R 50\n" + "".join(
        f"{f:.12g} {s.real:.12g} {s.imag:.12g}\n" for f, s in zip(frequency, s11 + 0j * frequency))


def columns(headings, *values):
    return headings + "\n" + "".join(",".join(f"{x:.10g}" for x in row) + "\n"
                                     for row in zip(*values))


def layered_s11(s, layers, load):
    """Against 50 ohm, of layers (impedance, one-way delay) that end in a resistance."""
    impedance = load + 0 * s
    for own, delay in reversed(layers):
        tanh = np.tanh(s * delay)
        impedance = own * (impedance + own * tanh) / (own + impedance * tanh)
    return (impedance - 50) / (impedance + 50)


def step_response(transfer, count, step, center, rise):
    """To an error-function edge, at count times from 0, by a damped Fourier series."""
    length = 8 * count
    s = (16 + 2j * np.pi * np.arange(length + 1)) / (length * step)
    spectrum = transfer(s) * np.exp(s * (s * (rise / 1.8123876) ** 2 / 4 - center)) / s
    return np.fft.irfft(spectrum)[:2 * count:2] * 2 / step * np.exp(16 * np.arange(count) / length)


def read_table(path):
    return np.genfromtxt(path, delimiter=",", names=True)


class CommandTest(unittest.TestCase):
    """Each test runs in an empty folder of its own."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, text, name="case.yaml"):
        (self.folder / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return name

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())

    def tline(self, *words, status=0, program=TLINE, **options):
        done = subprocess.run([program, *map(str, words)], cwd=self.folder, capture_output=True,
                              encoding="utf-8", **options)
        if status is not None:
            self.assertEqual(done.returncode, status, done.stderr)
        return done

    def summary(self, *words, status=0):
        def refuse(constant):
            self.fail(f"{constant} is not JSON")
        return json.loads(self.tline(*words, "--json", status=status).stdout, parse_constant=refuse)

    def network(self, name):
        """The frequencies and the matrices of a file, by way of CSV."""
        ports = self.summary("convert", name, "-o", "network.csv")["ports"]
        table = np.loadtxt(self.folder / "network.csv", delimiter=",", skiprows=1, ndmin=2)
        return table[:, 0], (table[:, 1::2] + 1j * table[:, 2::2]).reshape(-1, ports, ports)

    def records(self, case, *words):
        self.tline("run", case, "--csv", "records.csv", *words)
        return read_table(self.folder / "records.csv")
