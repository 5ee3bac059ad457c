"""Diodes, tables and switches, against the method of characteristics."""
import unittest

import numpy as np
import xarray

from support import LIGHT, SANITIZED, CommandTest, read_table

THERMAL = 0.025864925  # [V] at 27 degC
DELAY = 1 / LIGHT
LINE = """\
line: [{length: 1 m, ideal: {z0: 50}}%s]
source: {resistance: 20, gaussian: {center: 3 ns, width: 0.7 ns, amplitude: %g}}
load: %s
duration: 20 ns
"""
TABLE = [[-9, -2], [-2, -1e-3], [0, 0], [1, 1e-3], [1.1, 0.5], [9, 3]]
# The current passes 1e30 A at 2.62 V, which the source reaches at 3.86 ns.
RUNAWAY = """\
line:
  - shunt: {diode: {is: 1e-14}}
  - {length: 1 m, ideal: {z0: 50}}
source: {resistance: 0, gaussian: {center: 5 ns, width: 1 ns, amplitude: 9.6}}
load: 50
duration: 10 ns
snapshots: 21
"""


def diode(voltage, saturation=1e-12, ideality=1):
    return saturation * np.expm1(np.minimum(voltage / ideality / THERMAL, 500))


def at_load(time, amplitude, current):
    """V there, for a load that draws current(V, t): V + 50 I is twice the wave that arrives."""
    start = time - DELAY
    wave = amplitude * 50 / 70 * np.exp(-((start - 3e-9) / 0.7e-9) ** 2)
    arrives = wave
    if start.max() > DELAY:
        voltage, earlier = at_load(time - 2 * DELAY, amplitude, current)
        arrives = wave - 3 / 7 * (voltage - earlier)
    low, high = np.minimum(2 * arrives, 0), np.maximum(2 * arrives, 0)
    for _ in range(60):
        middle = (low + high) / 2
        is_above = middle + 50 * current(middle, time) > 2 * arrives
        low, high = np.where(is_above, low, middle), np.where(is_above, middle, high)
    return low, arrives


class Nonlinear(CommandTest):
    def assert_follows(self, load, current, amplitude=5, before="", tolerance=1e-3, jumps=0):
        summary = self.summary("run", self.write(LINE % (before, amplitude, load)), "--csv",
                               "out.csv", "--tolerance", tolerance)
        records = read_table(self.folder / "out.csv")
        voltage, arrives = at_load(records["time"], amplitude, current)
        pairs = [(records["v_output"], voltage),
                 (records["i_output"], (2 * arrives - voltage) / 50)]
        for found, exact in pairs[:1 if before else 2]:
            errors = np.sort(abs(found - exact)) / abs(exact).max()
            self.assertLess(errors[-1 - jumps], tolerance)
        self.assertLessEqual(summary["error_estimate"], tolerance)
        return summary

    def test_a_diode_holds_the_tolerance_however_hard_it_is_driven(self):
        for amplitude, tolerance in [(5, 1e-3), (5, 1e-5), (-5, 1e-3), (500, 1e-3)][:4 - SANITIZED]:
            with self.subTest(amplitude=amplitude, tolerance=tolerance):
                self.assert_follows("{diode: {is: 1 pA}}", lambda v, t: diode(v), amplitude,
                                    tolerance=tolerance)

    def test_a_table_in_either_order(self):
        for table in TABLE, TABLE[::-1]:
            summary = self.assert_follows(f"{{iv: {table}}}",
                                          lambda v, t: np.interp(v, *zip(*TABLE)))
            self.assertEqual(summary["warnings"], [])

    def test_a_weak_signal_between_far_points(self):
        for table in "[[-1e9, -5e6], [1e9, 5e6]]", "[[-3e9, -1e8], [-2e9, -1e7], [1e9, 5e6]]":
            self.assert_follows(f"{{iv: {table}}}", lambda v, t: v / 200, amplitude=1e-6)

    def test_a_stiff_clamp_does_not_set_the_step(self):
        soft, stiff = (self.assert_follows(
            f"{{iv: [[-9, 0], [1, 0], [2, {slope}]]}}", lambda v, t: slope * np.maximum(v - 1, 0))
            for slope in (1, 1e12))
        self.assertGreater(stiff["time_step"], soft["time_step"] / 5)

    def test_parts_on_one_node_are_solved_together(self):
        before = (f", {{shunt: {{iv: {TABLE}}}}}, {{shunt: {{diode: {{n: 2, is: 1e-9}}, r: 300}}}},"
                  " {branch: {line: [{length: 1 nm, ideal: {z0: 50}}], load: {diode: {is: 1 pA}}}}")
        self.assert_follows("{diode: {is: 1 pA}}", lambda v, t: (
            2 * diode(v) + diode(v, 1e-9, 2) + v / 300 + np.interp(v, *zip(*TABLE))), 20, before)

    def test_a_switch_closes_and_opens(self):
        for keys, is_closed in [("closes: 6.123 ns", lambda t: t > 6.123e-9),
                                ("opens: 6.123 ns", lambda t: t < 6.123e-9),
                                ("closes: 5.555 ns, opens: 7.017 ns",
                                 lambda t: (t > 5.555e-9) & (t < 7.017e-9))][:3 - 2 * SANITIZED]:
            with self.subTest(keys):
                self.assert_follows(f"{{r: 80, switch: {{{keys}, r: 5}}}}",
                                    lambda v, t: v / 80 + is_closed(t) * v / 5)

    def test_the_peak_before_a_jump_does_not_overshoot(self):
        summary = self.summary("run", self.write(
            "line: [{length: 1 m, rlgc: {r: 10, l: 250 nH/m, c: 100 pF/m}}]\nduration: 40 ns\n"
            "source: {step: {center: 30 ns, rise: 10 ns}}\nsnapshots: 0\n"
            "load: {r: 40, switch: {closes: 39.99 ns}}"), "--csv", "out.csv")
        last = read_table(self.folder / "out.csv")["v_output"][-2]  # it rises slowly until then
        self.assertAlmostEqual(summary["probes"]["output"]["peak_voltage"] / last, 1, delta=0.01)

    @unittest.skipIf(SANITIZED, "it takes many millions of steps")
    def test_a_jump_on_a_sample_spoils_no_other(self):
        self.assert_follows("{r: 80, switch: {closes: 6 ns}}",
                            lambda v, t: v / 80 + (t > 6e-9) * v * 1e9, jumps=3)

    @unittest.skipIf(SANITIZED, "it takes many millions of steps")
    def test_a_spike_between_the_samples_is_the_peak(self):
        """The switch chops 1 A in 1 mH, which rings up 10 nF through 1 kohm."""
        summary = self.summary("run", self.write(
            "line: [{length: 1 mm, ideal: {z0: 50}}, {series: {l: 1 mH}}]\nduration: 0.1 s\n"
            "source: {resistance: 1, step: {center: 20 ms, rise: 5 ms}}\n"
            "load: {c: 10 nF, r: 1 kohm, switch: {opens: 80.0012 ms}}"), "--snapshots", 0)
        decay, natural = 1 / (2 * 1e3 * 1e-8), (1e-3 * 1e-8) ** -0.5
        ringing = (natural ** 2 - decay ** 2) ** 0.5
        peak = np.exp(-decay * np.arctan(ringing / decay) / ringing) / (natural * 1e-8)
        self.assertAlmostEqual(summary["probes"]["output"]["peak_voltage"] / peak, 1, delta=0.01)
        self.assertIn("miss a spike", str(summary["warnings"]))

    def test_a_clamp_on_one_of_two_uncoupled_conductors(self):
        case = (LINE % ("", 5, "[50, {diode: {is: 1 pA}}]")).replace(
            "ideal: {z0: 50}", f"rlgc: {{l: {(np.eye(2) * 50 / LIGHT).tolist()}, "
            f"c: {(np.eye(2) / 50 / LIGHT).tolist()}}}").replace("20, g", "20, drive: [1, 1], g")
        records = self.records(self.write(case + "probes: {two: {at: end, conductor: 2}}"))
        exact = at_load(records["time"], 5, lambda v, t: diode(v))[0]
        np.testing.assert_allclose(records["v_two"], exact, 0, 1e-3 * abs(exact).max())

    def test_leaving_a_table_is_warned_of(self):
        case = self.write(LINE % ("", -5, "{iv: [[1, 1 mA], [2, 1]]}"))
        self.assertIn("past the table's end at 0 V", self.tline("run", case).stderr)

    def test_what_needs_a_linear_case_says_so(self):
        self.write("parameters: {a: {value: 1, min: 0, max: 2}}\n" + RUNAWAY)
        self.write("time,v\n0,0\n1,1\n2,1\n", "data.csv")
        for words in (("run", "--method", "fft"), ("check",), ("sparams", "--to", 1e9),
                      ("fit", "--data", "data.csv"), ("sweep", "--random", 2, "--method", "fft")):
            self.assertIn("case.yaml:3: diode: with this part the case is not linear",
                          self.tline(*words, "case.yaml", status=2).stderr)
        self.assertEqual(self.files(), ["case.yaml", "data.csv"])

    def test_bad_parts_are_refused(self):
        for load, message in [("{iv: [[0, 0], [1, 2], [2, 1]]}", "not monotonic"),
                              ("{iv: [[0, 0], [2, 1], [1, 2]]}", "not monotonic"),
                              ("{iv: [[0, 0], [0, 1]]}", "not monotonic"),
                              ("{iv: [[-1, 0], [1, 1]]}", "0.5 A at 0 V"),
                              ("{iv: [[1, 1]]}", "two or more"), ("{iv: [1, 2]}", "[V, I]"),
                              ("{diode: {is: -1}}", "is:"),
                              ("{switch: {r: 1}}", "closes or opens")]:
            with self.subTest(load):
                error = self.tline("run", self.write(LINE % ("", 5, load)), status=2).stderr
                self.assertRegex(error, "case.yaml:3: ")
                self.assertIn(message, error)

    def test_a_solve_that_fails_keeps_the_output_so_far_and_an_earlier_one(self):
        error = self.tline("run", self.write(RUNAWAY), "--csv", "out.csv", status=1).stderr
        self.assertRegex(error, r"case.yaml:2: diode: .* t = 3\.8\d* ns, z = 0 m.* is in case.nc")
        with xarray.open_dataset(self.folder / "case.nc") as data:
            self.assertEqual((data.status, data.sizes["time"]), ("incomplete", 8))
            voltage, time = data.probe_voltage[0].values, data.probe_time.values
        np.testing.assert_allclose(voltage[time < 3.7e-9],
                                   9.6 * np.exp(-(time[time < 3.7e-9] * 1e9 - 5) ** 2), 0, 2e-3)
        self.assertTrue(np.isnan(voltage[time > 3.9e-9]).all())
        self.assertAlmostEqual(read_table(self.folder / "out.csv")["time"][-1], 3.8e-9, delta=1e-10)
        self.write("earlier", "case.nc")
        self.assertIn("case.incomplete.nc", self.tline("run", "case.yaml", status=1).stderr)
        self.assertEqual((self.folder / "case.nc").read_text(), "earlier")
