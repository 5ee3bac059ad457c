"""tline sparams, against closed forms and against itself by the other solver."""
import warnings

import numpy as np
import skrf

from support import EXAMPLES, LIGHT, SANITIZED, CommandTest

UNEVEN = """\
line:
  - {length: 0.3, rlgc: {r: 4, l: 400 nH/m, g: 1 mS/m, c: 70 pF/m}}
  - shunt: {c: 2 pF}
  - {length: 0.1, ideal: {z0: 30}}
  - series: {r: 10, l: 3 nH}
"""
PAIR = """\
line:
  - {length: 0.4, rlgc: {l: [[3e-7, 8e-8], [8e-8, 3e-7]], c: [[1e-10, -2e-11], [-2e-11, 1e-10]]}}
"""


def chain(*rows):
    return np.moveaxis(np.array(np.broadcast_arrays(*rows)).reshape(2, 2, -1), -1, 0)


def line(z, y, length):
    cosh, sinh = np.cosh(np.sqrt(z * y) * length), np.sinh(np.sqrt(z * y) * length)
    return chain(cosh, z / np.sqrt(z * y) * sinh, y / np.sqrt(z * y) * sinh, cosh)


def scattering(matrices, reference=50):
    (a, b), (c, d) = np.moveaxis(matrices * [[1, 1 / reference], [reference, 1]], 0, -1)
    total = (a + b + c + d)[:, None, None]
    return chain(a + b - c - d, 2 + 0 * a, 2 + 0 * a, d + b - c - a) / total


class Sparams(CommandTest):
    def sweep(self, case, *words, ports=2):
        """As scikit-rf reads it."""
        done = self.tline("sparams", case, "-o", f"out.s{ports}p", *words)
        self.assertNotIn("not met", done.stderr)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ResourceWarning)  # it leaves the file open
            return skrf.Network(str(self.folder / f"out.s{ports}p"))

    def test_an_uneven_line_has_its_chain_matrix(self):
        for method, error in ("fft", 1e-7), ("fdtd", 1e-3):
            found = self.sweep(self.write(UNEVEN), "--from", 0, "--to", "2 GHz", "--points", 81,
                               "--reference", 75, "--method", method)
            np.testing.assert_allclose(found.f, np.linspace(0, 2e9, 81))
            np.testing.assert_array_equal(found.z0, 75)
            s = 2j * np.pi * np.maximum(found.f, 1e-3)
            exact = (line(4 + s * 400e-9, 1e-3 + s * 70e-12, 0.3) @ chain(1, 0, s * 2e-12, 1)
                     @ line(s * 30 / LIGHT, s / 30 / LIGHT, 0.1) @ chain(1, 10 + s * 3e-9, 0, 1))
            np.testing.assert_allclose(found.s, scattering(exact, 75), 0, error)

    def test_a_pair_has_four_ports_made_of_its_modes(self):
        for method, error in ("fft", 1e-7), ("fdtd", 1e-3):
            found = self.sweep(self.write(PAIR), "--from", "1 MHz", "--to", "1 GHz", "--log",
                               "--method", method, ports=4)
            s = 2j * np.pi * found.f
            even, odd = (scattering(line(s * (3e-7 + k * 8e-8), s * (1e-10 - k * 2e-11), 0.4))
                         for k in (1, -1))
            exact = np.kron(even, [[[1, 1], [1, 1]]]) + np.kron(odd, [[[1, -1], [-1, 1]]])
            np.testing.assert_allclose(found.s, exact / 2, 0, error)

    def test_examples_are_reciprocal_and_passive_and_the_solvers_agree(self):
        """The two ends are solved apart, so reciprocity checks that the line is turned round whole.
        """
        cases = [("wetting-front", "1 GHz", 2), ("stepped-board", "5 GHz", 2),
                 ("coupled-pair", "3 GHz", 4), ("cable-faults", "50 MHz", 2)]
        for name, top, ports in cases[:1 if SANITIZED else None]:
            with self.subTest(name):
                exact, marched = (self.sweep(EXAMPLES / f"{name}.yaml", "--to", top, "--points", 40,
                                             "--method", method, ports=ports).s
                                  for method in ("fft", "fdtd"))
                np.testing.assert_allclose(exact, exact.transpose(0, 2, 1), 0, 1e-5)
                self.assertLessEqual(np.linalg.norm(exact, 2, (1, 2)).max(), 1 + 1e-9)
                np.testing.assert_allclose(marched, exact, 0, 1e-3)

    def test_at_dc_a_microstrip_is_its_resistance(self):
        found = self.sweep(EXAMPLES / "fits/laminate.yaml", "--from", 0, "--to", "1 GHz").s[0]
        resistance = 0.1 / (5.8e7 * 3e-3 * 50e-6)
        np.testing.assert_allclose(found[0], np.array([resistance, 100]) / (resistance + 100), 0.02)

    def test_bad_sweeps_are_refused(self):
        case = self.write(UNEVEN)
        for words, message in [((), "--to"), (("--from", "2 GHz", "--to", "1 GHz"), "below --to"),
                               (("--to", "1 ns"), "a frequency"),
                               (("--to", 1, "--points", 2.5), "whole"),
                               (("--to", 1, "--from", 0, "--log"), "more than zero"),
                               (("--to", 1, "-o", "out.s4p"), ".s2p"),
                               (("--to", 1, "-o", case), "input")]:
            self.assertIn(message, self.tline("sparams", case, *words, status=2).stderr)
        self.assertEqual(self.files(), [case])
