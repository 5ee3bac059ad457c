"""tline fit, on closed forms with seeded noise and on other people's measurements."""
import re
import unittest

import numpy as np

from support import (DATA, EXAMPLES, LIGHT, SANITIZED, CommandTest, columns, layered_s11,
                     step_response, touchstone)

CASE = """\
title: Größe  # stays
parameters:
  lead: {value: 0.6 m, min: 0.1 m, max: 2 m}
  dé: {min: 2 cm, value: "10 cm", max: 1 m}  # and so does this
  z0:
    value: &z 40
    min: 10
    max: 200
  end: 100 ohm
line:
  - {length: $lead, ideal: {z0: 50}}
  - {length: $dé, ideal: {z0: $z0}}
source: {step: {center: 1 ns, rise: 200 ps}}
load: $end
probes: {input: start, far: end}
"""
TRUTH = {"lead": 0.3, "dé": 0.21, "z0": 80}
TIME = 25e-12 * np.arange(400)


def s11(s, load=100):
    return layered_s11(s, [(50, 0.3 / LIGHT), (80, 0.21 / LIGHT)], load)


def trace(transfer=s11, center=1e-9, size=0.002):
    noise = np.random.default_rng(5).normal(0, size, len(TIME))
    return step_response(transfer, len(TIME), TIME[1], center, 200e-12) + noise


class FitTest(CommandTest):
    def fit(self, data, *words, case=CASE):
        return self.summary("fit", self.write(case), "--data", self.write(data, "data.txt"), *words)

    def assert_recovers(self, summary, truth=TRUTH, precision=0.01):
        found = {**summary["parameters"], **summary["instrument"]}
        for name, value in truth.items():
            self.assertLess(abs(found[name]["value"] - value), 4 * found[name]["sigma"], name)
            self.assertLess(found[name]["sigma"], precision * abs(value), name)
        self.assertTrue(summary["confirmed"])
        self.assertEqual(summary["warnings"], [])


class Traces(FitTest):
    def test_a_reflection_and_the_files_that_come_of_it(self):
        data = columns("time,reflection", TIME, trace(lambda s: s11(s, 30)))
        summary = self.fit(data, "-o", "out.yaml", "--csv", "out.csv", "--set", "end=30 ohm")
        self.assert_recovers(summary)
        self.assertAlmostEqual(summary["rms"], 0.002, delta=2e-4)
        self.assertAlmostEqual(summary["fdtd_rms"], 0.002, delta=2e-4)
        written = (self.folder / "out.yaml").read_text()

        def form(text):
            return re.sub(r'"?\b\d+\.?\d*( cm")?( cm)?', "N", text.split("# tline fit")[0])
        self.assertEqual(form(written), form(CASE))
        self.assertRegex(written, r"value: 2[01]\.\d+ cm, max")
        self.assertIn("end: 30 ohm", written)
        table = np.loadtxt(self.folder / "out.csv", delimiter=",", skiprows=1, usecols=range(4)).T
        np.testing.assert_allclose(table[2], trace(lambda s: s11(s, 30), size=0), 0, 2e-3)
        np.testing.assert_allclose(table[1] - table[2], table[3], 0, 1e-8)
        again = self.fit(data, "--threads", 1, "--set", "end=30 ohm")
        self.assertEqual(again["parameters"], summary["parameters"])
        self.summary("fit", "out.yaml", "--data", "data.txt", "-o", "twice.yaml")
        self.assertEqual((self.folder / "twice.yaml").read_text().count("# tline fit: rms"), 1)

    def test_an_oscilloscope_s_offset_gain_and_baseline(self):
        voltage = 3 * trace(lambda s: (1 + s11(s)) / 2, 2.2e-9, 0.001) - 0.7
        summary = self.fit(columns("time,CH1", TIME - 40e-9, voltage), "--instrument", "all")
        self.assert_recovers(summary, {**TRUTH, "offset": -38.8e-9, "gain": 3, "baseline": -0.7})

    def test_uneven_times_a_window_and_an_unnamed_column(self):
        kept = np.random.default_rng(1).random(len(TIME)) < 0.7
        spoilt = trace() + (TIME > 8e-9)
        self.assert_recovers(self.fit(columns("time,rho", TIME[kept], spoilt[kept]),
                                      "--from", "2 ns", "--to", "7.9 ns"))
        self.assertEqual(self.fit(columns("", TIME, trace()))["values"], "reflection")

    def test_probes_are_paired_by_name_and_corners_are_followed(self):
        case = CASE.replace("step: {center: 1 ns, rise: 200 ps}",
                            "trapezoid: {length: 2 ns, rise: 0.5 ns}")
        settings = [f"--set={name}={value}" for name, value in TRUTH.items()]
        self.tline("run", self.write(case), *settings, "--samples", 301, "-o", "data.nc")
        summary = self.summary("fit", "case.yaml", "--data", "data.nc", "--csv", "out.csv")
        self.assertTrue(summary["confirmed"])
        self.assertIn("v_far", (self.folder / "out.csv").read_text())
        for name, value in TRUTH.items():
            self.assertAlmostEqual(summary["parameters"][name]["value"] / value, 1, delta=1e-3)

    def test_what_the_data_do_not_fix_is_named(self):
        case = CASE.replace("z0: $z0}", "z0: $z0, velocity_factor: $speed}").replace(
            "  end:", "  speed: {value: 0.7, min: 0.3, max: 1}\n"
            "  idle: {value: 1, min: 0, max: 2}\n  half: {value: 1, min: 0}\n  end:")
        summary = self.fit(columns("time,rho", TIME, trace()), case=case)
        self.assertEqual(summary["inseparable"], [["dé", "speed"]])
        self.assertEqual([name for name, each in summary["parameters"].items()
                          if each["sigma"] is None], ["dé", "speed", "idle"])
        self.assertRegex(str(summary["warnings"]),
                         "half: it has only one bound.*cannot separate dé, speed.*depend on idle")

    @unittest.skipIf(SANITIZED, "a fit that never reaches the noise searches for long")
    def test_a_wrong_model_is_said_to_be(self):
        for bound, message in ("max: 55", "the model misses"), ("max: 75", "the bounds of z0"):
            summary = self.fit(columns("time,rho", TIME, trace()),
                               case=CASE.replace("max: 200", bound))
            self.assertIn(message, str(summary["warnings"]))

    def test_what_cannot_be_fitted_is_refused(self):
        self.write(columns("time,rho", TIME, trace()), "data.txt")
        self.write(touchstone(np.arange(1, 9), 0.1), "data.s1p")
        for case, words, message in [
                (CASE, (), "--data"), (CASE, ("--data", "none"), "cannot open"),
                (re.sub(r"(min|max): [^,}\n]*,?", "", CASE), ("--data", "data.txt"),
                 "nothing to fit"),
                (CASE, ("--data", "data.txt", "--from", "1 s"), "two or more points"),
                (CASE, ("--data", "data.txt", "--instrument", "gian"), "offset, gain"),
                (CASE, ("--data", "data.txt", "-o", "data.txt"), "is an input"),
                (CASE, ("--data", "data.txt", "--csv", "case.yaml"), "the case file"),
                (CASE.replace("load:", "#"), ("--data", "data.txt"), "a source and a load"),
                (CASE.replace("load:", "#"), ("--data", "data.s1p"), "expected a load")]:
            with self.subTest(message):
                self.assertIn(message, self.tline("fit", self.write(case), *words, status=2).stderr)


class Networks(FitTest):
    def test_one_port_far_from_dc(self):
        frequency = np.linspace(1e9, 3e9, 201)
        noise = np.random.default_rng(6).normal(0, 0.002, (201, 2)) @ [1, 1j]
        self.assert_recovers(self.fit(touchstone(frequency, s11(2j * np.pi * frequency) + noise)))

    def test_lengths_that_the_frequency_step_cannot_tell_apart_are_named(self):
        frequency = 1e7 * np.arange(1, 301)
        noise = np.random.default_rng(6).normal(0, 0.002, (300, 2)) @ [1, 1j]
        data = touchstone(frequency, layered_s11(2j * np.pi * frequency, [(50, 6e-8)], 75) + noise)
        summary = self.fit(data, case="parameters: {l: {value: 1, min: 0.5, max: 20}}\n"
                           "line: [{length: $l, ideal: {z0: 50}}]\nload: 75")
        self.assertIn("about as well with l =", str(summary["warnings"]))

    def test_a_thru_removes_a_microstrip_s_own_ends(self):
        strip = "line: [{length: %s, microstrip: {width: 3 mm, height: 1.55 mm, substrate: %s}}]"
        for name, length in ("long", 0.17), ("short", 0.1):
            self.tline("sparams", self.write(strip % (length, 4.3)), "--to", "6 GHz",
                       "--points", 30, "-o", name + ".s2p")
        case = "parameters: {eps: {value: 4, min: 3, max: 6}}\n" + strip % (0.07, "$eps")
        found = self.summary("fit", self.write(case), "--data", "long.s2p", "--thru", "short.s2p")
        self.assertAlmostEqual(found["parameters"]["eps"]["value"], 4.3, delta=1e-5)

    def test_a_thru_removes_unknown_connectors(self):
        strip = "{length: %s, tem: {z_air: 110, dielectric: {eps: %s, conductivity: %s}}}"
        for name, length in ("long", 0.25), ("short", 0.1):
            self.tline("sparams", self.write(
                "line: [{series: {l: 2 nH}}, {length: 0.03, ideal: {z0: 35}}, "
                + strip % (length, 4.2, 0.01) + ", {shunt: {c: 0.7 pF}}]"),
                "--to", "4 GHz", "-o", name + ".s2p")
        case = ("parameters: {eps: {value: 2, min: 1, max: 12},\n"
                "             loss: {value: 0.1, min: 0, max: 1}}\n"
                "line: [" + strip % (0.15, "$eps", "$loss") + "]")
        found = self.summary("fit", self.write(case), "--data", "long.s2p", "--thru", "short.s2p")
        np.testing.assert_allclose([each["value"] for each in found["parameters"].values()],
                                   [4.2, 0.01], 1e-5)
        self.assertIn("is shorter", self.tline("fit", "case.yaml", "--data", "short.s2p", "--thru",
                                               "long.s2p", status=2).stderr)


@unittest.skipIf(SANITIZED, "they add nothing for the sanitizers to find")
class WorkedExamples(FitTest):
    """The truths are those in examples/fits/make_measurements.py."""

    def test_each_recovers_its_truth(self):
        for name, suffix, words, truth in [
                ("cable-fault", "csv", ("--instrument", "all"),
                 {"to_fault": 37.2, "leak": 220, "beyond": 18.5, "gain": 2}),
                ("soil-probe", "dat", (), {"eps": 17, "conductivity": 0.025, "head_z0": 95}),
                ("laminate", "s2p", (), {"eps": 4.3, "loss_tangent": 0.02})]:
            with self.subTest(name):
                self.assert_recovers(self.summary(
                    "fit", EXAMPLES / f"fits/{name}.yaml", "--data",
                    EXAMPLES / f"fits/{name}.{suffix}", *words), truth)


WATER = """\
parameters:
  head: {value: 27 cm, min: 3 cm, max: 50 cm}
  head_z0: {value: 54, min: 25, max: 400}
  z_air: {value: 370, min: 50, max: 800}
  eps: {value: 42, min: 10, max: 200}
  tau: {value: 19 ps, min: 2 ps, max: 50 ps}
  rise: {value: 244 ps, min: 100 ps, max: 2 ns}
line:
  - {length: $head, ideal: {z0: $head_z0}}
  - {length: 10.2 cm, tem: {z_air: $z_air, dielectric: {eps_inf: 5.2, eps_static: $eps, tau: $tau}}}
source: {step: {center: 5.2 ns, rise: $rise}}
load: open
"""


@unittest.skipUnless(DATA.exists() and not SANITIZED, "it needs the instruments' own files")
class Measured(CommandTest):
    def test_water(self):
        summary = self.summary("fit", self.write(WATER), "--data",
                               DATA / "tdr/tdr100_bittelli/water.dat", "--instrument", "all")
        print(f"Water: rms {summary['rms']:.4f}, eps {summary['parameters']['eps']}")
        self.assertLess(summary["rms"], 0.01)

    def test_the_laminate_of_two_boards(self):
        case = (EXAMPLES / "fits/laminate.yaml").read_text().replace("value: 3,", "value: 2.2,")
        short, long = (DATA / f"boards/MSL{length}.s2p" for length in (100, 200))
        for name, text, words in (
                ("MSL100", case, (short,)), ("MSL200", case.replace("100 mm", "200 mm"), (long,)),
                ("both", re.sub(".*connector.*", "", case), (long, "--thru", short))):
            found = self.summary("fit", self.write(text), "--no-confirm", "--data", *words)
            eps, loss = (each["value"] for each in found["parameters"].values())
            print(f"{name}: eps {eps:.3f}, loss tangent {loss:.4f}")
            self.assertAlmostEqual(eps / 4.42, 1, delta=0.02)
            self.assertAlmostEqual(loss / 0.0167, 1, delta=0.15)
