"""Microstrip and coupled lines against closed forms, another program and measured boards."""
import csv
import math
import unittest

import numpy as np
import xarray

from support import EXAMPLES, ROOT, CommandTest

LIGHT = 299792458.0
DATA = ROOT.parent / "shared/data"
BOARD = "height: 1.55 mm, thickness: 50 um, conductor: copper"


def pair(u, g, eps, statics="moments"):
    return (f"coupled_microstrip: {{width: {u} mm, gap: {g} mm, height: 1 mm, substrate: {eps}, "
            f"statics: {statics}}}")


class Microstrip(CommandTest):
    def modes(self, section, *frequencies):
        case = self.write(f"line: [{{length: 1 m, {section}}}]")
        return self.summary("dispersion", case, "--at", ",".join(map(str, frequencies)))["rows"]

    def statics(self, section):
        modes = self.modes(section, 1e3)
        return np.array([mode[key] for key in ("z0_re", "eps_eff") for mode in modes])

    def test_statics_match_linecalc(self):
        single = "microstrip: {width: 1.5 mm, height: 1 mm, substrate: 4.8}"
        np.testing.assert_allclose(self.statics(single), [55.364, 3.529], 2e-5)
        misfit = np.abs(self.statics(pair(1.5, 1, 4.8)) / [62.247, 47.934, 3.7807, 3.1943] - 1)
        print(f"moments against LineCalc: {100 * misfit.max():.2f} %")
        self.assertLess(misfit.max(), 0.01)

    @unittest.skipUnless(DATA.exists(), "the table of computed pairs is not here")
    def test_pairs_match_another_program(self):
        with open(DATA / "coupled_microstrip_computed.csv") as table:
            rows = list(csv.DictReader(line for line in table if not line.startswith("#")))
        self.assertEqual(len(rows), 60)
        columns = "Z0e", "Z0o", "eeff_e", "eeff_o"
        # The table's Garg and Bahl columns have four digits.
        for statics, prefix, mark in ("moments", "", 0.01), ("garg_bahl", "GB_", 5e-4):
            misfit = max(np.abs(
                self.statics(pair(row["W_h"], row["S_h"], row["er"], statics))
                / [float(row[prefix + key]) for key in columns] - 1).max()
                for row in rows)
            print(f"{statics} against 60 computed pairs: {100 * misfit:.2f} %")
            self.assertLess(misfit, mark)

    def test_the_circuit_follows_getsinger(self):
        """Here G is 0.6 + 0.009 z0, and fp is z0 / (2 mu_0 h)."""
        frequency = np.geomspace(1e8, 1e12, 30)
        for eps, eps_eff in (2.2, 2.1), (10.2, 7.51), (12.9, 7):
            rows = self.modes(f"microstrip: {{substrate: {eps}, z0: 50, eps_eff: {eps_eff}, "
                              "height: 1 mm}", *frequency)
            fp = 50 / (2 * 1.25663706e-6 * 1e-3)
            np.testing.assert_allclose([row["eps_eff"] for row in rows],
                                       eps - (eps - eps_eff) / (1 + 1.05 * (frequency / fp) ** 2),
                                       5e-6)

    def test_pulses_match_getsinger_on_other_substrates_and_lengths(self):
        s = 2j * np.pi * np.arange(1, 2001) / 20e-9
        for length, source, eps_inf, eps, eps_eff, fp in [(0.1, 0, 2.2, 2.2, 1.87, 12e9),
                                                          (0.03, "matched", 12.9, 12.9, 7, 30e9),
                                                          (0.04, 0, 4, 9, 6, 6e9)]:
            substrate = eps_inf + (eps - eps_inf) / (1 + s * 30e-12)
            f = (substrate - 1) / (eps - 1)
            drawn_in = 1 - f * 0.9 * (s / (2 * np.pi * fp)) ** 2
            delay = np.sqrt(substrate - (eps - eps_eff) * f / drawn_in) * length / LIGHT
            spectrum = np.exp((s * 7.5e-12) ** 2 - s * (70e-12 + delay))
            exact = np.fft.irfft(np.r_[1, spectrum], 20000)[:1001] * math.sqrt(math.pi) * 15
            case = self.write(
                f"line: [{{length: {length}, microstrip: {{z0: 40, eps_eff: {eps_eff}, fp: {fp}, "
                f"g: 0.9, substrate: {{eps_inf: {eps_inf}, eps_static: {eps}, tau: 30 ps}}}}}}]\n"
                f"source: {{resistance: {source}, gaussian: {{center: 70 ps, width: 15 ps}}}}\n"
                "load: matched\nduration: 1 ns\nsamples: 1001\nsnapshots: 0\nprobes: {far: end}")
            for method in "fdtd", "fft":
                with self.subTest(length=length, method=method):
                    far = self.records(case, "--method", method)["v_far"] * (2 if source else 1)
                    np.testing.assert_allclose(far, exact, 0, 1e-3 * exact.max())

    def test_fr4_has_its_measured_permittivity_and_loss(self):
        """From two lengths of line measured by M. Huser for scikit-rf, so without connectors."""
        rows = self.modes(f"microstrip: {{width: 3 mm, {BOARD}, substrate: "
                          "{eps: 4.421, loss_tangent: 0.0167, at: 1 GHz}}", 5e8, 1e9, 2e9, 3e9, 5e9)
        for key, measured, mark in [("eps_eff", [3.344, 3.331, 3.324, 3.337, 3.383], 0.015),
                                    ("db_per_m", [1.32, 2.65, 5.09, 7.66, 12.97], 0.2)]:
            misfit = np.abs(np.array([row[key] for row in rows]) / measured - 1).max()
            print(f"{key} against the measured boards: {100 * misfit:.1f} %")
            self.assertLess(misfit, mark)

    @unittest.skipUnless(DATA.exists(), "the measured board is not here")
    def test_the_stepped_board_follows_its_measurement(self):
        """S11 at every MHz up to 10 GHz, by M. Huser for scikit-rf."""
        table = np.loadtxt(DATA / "boards/P1-MSL_Stepped_140-P2.s2p", comments=["!", "#"])
        f, s11, width = 1e9 * table[:, 0], table[:, 1] + 1j * table[:, 2], 150e-12 / 1.8123876
        edge = np.exp(-(np.pi * f * width) ** 2 - 2j * np.pi * f * 500e-12)
        slope = np.fft.irfft(np.r_[s11[0].real, s11 * edge], 400000)
        records = self.records(EXAMPLES / "stepped-board.yaml")
        measured = np.interp(records["time"], 2.5e-12 * np.arange(400000),
                             slope.cumsum() - slope / 2)
        source = np.array([math.erfc((500e-12 - t) / width) / 2 for t in records["time"]])
        rms = np.sqrt(np.mean((2 * records["v_input"] - source - measured) ** 2))
        print(f"rms difference from the measured board: {rms:.4f}")
        self.assertLess(rms, 0.012)

    def test_geometry_outside_a_formula_is_warned_of(self):
        for section, cause in [("microstrip: {width: 1mm, height: 1, substrate: 4}", "Hammerstad"),
                               (pair(5, 1, 4, "garg_bahl"), "Garg and Bahl"),
                               (pair(1, 1, "4, thickness: 0.2 mm", "garg_bahl"), "sides"),
                               ("rlgc: {l: [[3e-7, -1e-7], [-1e-7, 3e-7]], c: 1e-10}", "negative"),
                               ("rlgc: {l: [[300, 60], [60, 300]], c: 100}", "check their units"),
                               (pair(1, 0.02, 4), "Kirschning")]:
            case = self.write(f"line: [{{length: 1 m, {section}}}]")
            self.assertIn(cause, self.tline("dispersion", case, "--at", 1e6).stderr)

    def test_the_even_mode_stays_first_although_loss_slows_the_odd_one(self):
        section = pair(1.75, 0.1, "fr4, thickness: 35 um, conductor: copper")
        rows = self.modes(section, 1e3, 1e5, 1e9)
        z0 = [abs(complex(row["z0_re"], row["z0_im"])) for row in rows]
        self.assertTrue(all(even > odd for even, odd in zip(z0[::2], z0[1::2])))

    def test_a_victim_may_be_open_at_the_source(self):
        case = (EXAMPLES / "crosstalk.yaml").read_text().replace("50 ohm, 50 ohm", "50 ohm, open")
        self.tline("check", self.write(case))
        records = self.records("case.yaml")
        self.assertGreater(records["v_near"].max(), 0.05)
        self.assertLess(np.abs(records["i_near"]).max(), 1e-12)

    def test_each_conductor_has_its_snapshots(self):
        for method in "fdtd", "fft":
            self.tline("run", EXAMPLES / "crosstalk.yaml", "--method", method, "--samples", 41,
                       "--snapshots", 41)
            with xarray.open_dataset(self.folder / "crosstalk.nc") as run:
                self.assertEqual(run.voltage.dims, ("time", "conductor", "z"))
                self.assertEqual(list(run.probe_conductor.values), [1, 2, 2])
                np.testing.assert_allclose(run.voltage.sel(conductor=2)[:, -1],
                                           run.probe_voltage.sel(probe="far"), 0, 1e-6)
                np.testing.assert_allclose(run.voltage.sel(conductor=3)[:, 0],
                                           -75 * run.current.sel(conductor=3)[:, 0], 0, 1e-6)
