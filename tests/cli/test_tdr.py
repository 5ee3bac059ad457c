"""tline tdr, on lines whose interfaces are known and on other people's measurements."""
import csv
import unittest

import numpy as np

from support import (DATA, EXAMPLES, LIGHT, SANITIZED, CommandTest, columns, layered_s11,
                     read_table, step_response, touchstone)

# Impedances and one-way delays. The multiples of the second layer are stronger than the last echo.
LAYERS, LOAD = [(50, 1e-9), (20, 0.7e-9), (95, 1.1e-9), (60, 0.9e-9)], 70


def truth_of(layers, load):
    impedances = np.array([own for own, _ in layers] + [load])
    return (2 * np.cumsum([delay for _, delay in layers]),
            np.diff(impedances) / (impedances[1:] + impedances[:-1]), impedances[1:])


class TdrTest(CommandTest):
    def tdr(self, text, *words):
        return self.summary("tdr", self.write(text, "in.txt"), *words)

    def sweep(self, frequency, layers=LAYERS, load=LOAD, *words):
        return self.tdr(touchstone(frequency, layered_s11(2j * np.pi * frequency, layers, load)),
                        *words)

    def assert_finds(self, summary, layers=LAYERS, load=LOAD, error=0.01, start=0):
        times, reflections, impedances = truth_of(layers, load)
        found = {key: np.array([each[key] for each in summary["interfaces"]])
                 for key in ("time", "centroid_time", "distance", "reflection", "impedance")}
        for key in "time", "centroid_time":
            np.testing.assert_allclose(found[key], start + times, 0, 10 * error * summary["rise"])
        np.testing.assert_allclose(found["reflection"], reflections, 0, error)
        np.testing.assert_allclose(found["impedance"], impedances, 2 * error)
        np.testing.assert_allclose(found["distance"],
                                   found["time"] * LIGHT * summary["velocity_factor"] / 2)


class FromSweeps(TdrTest):
    def test_loads_at_the_connector(self):
        for s11 in 1, -1, 0.2:
            for frequency in (np.linspace(0, 3e9, 201), np.linspace(3e5, 3e9, 101),
                              np.linspace(2e8, 1.5e9, 401), np.geomspace(1e6, 1e9, 300)):
                with self.subTest(s11=s11, start=frequency[0]):
                    summary = self.tdr(touchstone(frequency, s11), "-o", "out.csv")
                    (found,) = summary["interfaces"]
                    self.assertAlmostEqual(found["reflection"], s11, delta=0.005)
                    self.assertLess(abs(found["time"]), 0.02 * summary["rise"])
                    self.assertNotIn("coarse", str(summary["warnings"]))
                    table = read_table(self.folder / "out.csv")
                    self.assertEqual(table.dtype.names,
                                     ("time", "distance", "reflection", "impedance"))
                    np.testing.assert_allclose(table["reflection"][-20:], s11, 0, 0.005)
                    impedance = table["impedance"][-1]
                    self.assertAlmostEqual((impedance - 50) / (impedance + 50), s11, delta=0.005)

    def test_multiples_are_peeled_off_on_any_grid(self):
        for frequency in (np.linspace(0, 6e9, 601), np.linspace(1e7, 6e9, 600),
                          np.linspace(3e5, 6e9, 501), np.linspace(3e8, 6e9, 1201),
                          np.geomspace(1e7, 6e9, 4001)):
            with self.subTest(start=frequency[0]):
                self.assert_finds(self.sweep(frequency, LAYERS, LOAD, "--velocity-factor", 0.66))

    def test_random_lines(self):
        random = np.random.default_rng(3)
        for _ in range(5 if SANITIZED else 40):
            steps = random.choice([-1, 1], 5) * random.uniform(0.15, 0.6, 5)
            *impedances, load = 50 * np.exp(np.cumsum([0, *steps]))
            layers = [(own, random.uniform(0.4e-9, 2e-9)) for own in impedances]
            with self.subTest(layers=layers, load=load):
                self.assert_finds(self.sweep(np.linspace(2e6, 6e9, 3000), layers, load), layers,
                                  load)

    def test_the_rise_is_the_one_asked_for_if_the_band_carries_it(self):
        frequency = np.linspace(1e7, 6e9, 600)
        self.tdr(touchstone(frequency, 0.2), "--rise", "1 ns", "-o", "out.csv")
        table = read_table(self.folder / "out.csv")
        edge = abs(table["time"]) < 1e-9
        ends = np.interp([0.02, 0.18], table["reflection"][edge], table["time"][edge])
        np.testing.assert_allclose(ends, [-0.5e-9, 0.5e-9], 0.01)
        summary = self.tdr(touchstone(frequency, 0.2), "--rise", "20 ps")
        self.assertIn("no rise under 150 ps", summary["warnings"][0])

    def test_a_coarse_step_is_warned_of(self):
        for start, periods, is_coarse in ((1e7, 0.2, False), (1e7, 0.6, True), (1e7, 1.5, True),
                                          (1e7, 0.98, True), (3e6, 1.1, True), (3e6, 0.1, False)):
            with self.subTest(start=start, periods=periods):
                summary = self.sweep(start + 1e7 * np.arange(300), [(50, periods * 50e-9)], 1e9)
                self.assertEqual("too coarse" in str(summary["warnings"]), is_coarse)
        self.tline("sparams", self.write("line: [{length: 9 m, ideal: {z0: 50}}]"), "--to", "1 GHz",
                   "--points", 100)
        self.assertIn("too coarse", self.tline("tdr", "case.s2p", "--port", 2).stderr)

    def test_the_fine_steps_of_an_uneven_sweep_unfold_its_echoes(self):
        segmented = np.r_[np.arange(1, 101) * 1e6, np.arange(11, 101) * 1e7]
        for frequency, delay in ((np.geomspace(1e5, 3e9, 401), 7.5e-9), (segmented, 55e-9),
                                 (np.geomspace(1e5, 1e9, 401), 22e-9)):
            with self.subTest(delay=delay):
                summary = self.sweep(frequency, [(50, delay)], 75)
                self.assert_finds(summary, [(50, delay)], 75)
                self.assertIn("only the sweep below", str(summary["warnings"]))

    def test_what_gives_no_step_response_is_refused(self):
        for frequency, words, message in [(np.linspace(3e9, 4e9, 99), (), "an octave"),
                                          (np.linspace(1, 9, 9), (), "at least 16"),
                                          (np.linspace(1, 99, 99), ("--port", 2), "no port 2"),
                                          (np.linspace(1, 99, 99), ("--rise", 1), "a tenth"),
                                          (np.linspace(1, 99, 99), ("--velocity-factor", 66),
                                           "at most 1")]:
            name = self.write(touchstone(frequency, 0.2), "in.s1p")
            self.assertIn(message, self.tline("tdr", name, *words, status=2).stderr)


class FromTraces(TdrTest):
    time = 20e-12 * np.arange(1000)

    def trace(self, transfer, center=1e-9):
        return step_response(transfer, len(self.time), self.time[1], center, 200e-12)

    def test_reflections_voltages_and_pulses_with_and_without_noise(self):
        reflection = self.trace(lambda s: layered_s11(s, LAYERS, LOAD))
        voltage = self.trace(lambda s: 1 + layered_s11(s, LAYERS, LOAD))
        pulse = self.trace(lambda s: (1 + layered_s11(s, LAYERS, LOAD)) * s * 2e-10)
        for size, error in (0, 0.005), (0.002, 0.02):
            noise = np.random.default_rng(2).normal(0, size, len(self.time))
            self.assert_finds(self.tdr(columns("time,rho", self.time, reflection + noise)),
                              error=error, start=1e-9)
            self.assert_finds(self.tdr(columns("time,CH1", self.time - 7e-9,
                                               0.4 - 3 * (voltage + noise))), error=error)
            self.assert_finds(self.tdr(columns("time,CH1", self.time, pulse + noise / 10)),
                              error=error)

    def test_a_step_that_overshoots_or_creeps_is_measured_where_it_settles(self):
        for shape in (lambda s: 1 + 6e-11 * s * np.exp(-2e-10 * s),
                      lambda s: 0.8 + 0.2 / (1 + 4e-10 * s)):
            voltage = self.trace(lambda s: shape(s) * (1 + layered_s11(s, [(50, 1.5e-9)], 75)))
            summary = self.tdr(columns("time,CH1", self.time, voltage), "-o", "out.csv")
            self.assertAlmostEqual(read_table(self.folder / "out.csv")["impedance"][-1], 75,
                                   delta=1)
            self.assertIn("to settle", str(summary["warnings"]))

    def test_a_flat_topped_pulse_is_told_from_a_short_by_its_echo(self):
        for load, length in (150, 1e-9), (20, 1.5e-9):
            voltage = self.trace(lambda s: (1 - np.exp(-s * length))
                                 * (1 + layered_s11(s, [(50, 2e-9)], load)))
            summary = self.tdr(columns("time,CH1", self.time, voltage))
            self.assert_finds(summary, [(50, 2e-9)], load)

    def test_the_drift_of_noisy_pulses_is_warned_of(self):
        pulse = self.trace(lambda s: (1 + layered_s11(s, LAYERS, LOAD)) * s * 2e-10)
        noise = np.random.default_rng(2).normal(0, 0.02, len(self.time))
        found = self.tdr(columns("t,CH1", self.time, pulse + noise))
        self.assertIn("drift", str(found["warnings"]))

    def test_millirho_are_thousandths(self):
        reflection = 1e3 * self.trace(lambda s: layered_s11(s, LAYERS, LOAD))
        self.assert_finds(self.tdr(columns("time,reflection (mrho)", self.time, reflection)),
                          start=1e-9)

    def test_noise_alone_is_no_interface(self):
        noise = np.random.default_rng(4).normal(0, 0.02, len(self.time))
        self.assertEqual(self.tdr(columns("time,rho", self.time, noise))["interfaces"], [])

    def test_a_column_without_a_heading_is_in_doubt(self):
        text = columns("", self.time, self.trace(lambda s: layered_s11(s, LAYERS, LOAD)))
        self.assertIn("taken for reflection", self.tdr(text)["warnings"][0])
        self.assertEqual(self.tdr(text, "--values", "reflection")["warnings"], [])

    def test_a_simulation_shows_even_what_is_at_the_source(self):
        for waveform in ("step: {center: 1 ns, rise: 0.2 ns}",
                         "gaussian: {center: 1 ns, width: 0.1 ns}"):
            self.tline("run", self.write(
                "parameters: {r: 50}\nline: [{length: 0.3, ideal: {z0: 50}}]\nload: 150\n"
                f"source: {{resistance: $r, {waveform}}}\n"), "--set", "r=75")
            self.assert_finds(self.summary("tdr", "case.nc"), [(75, 0), (50, 0.3 / LIGHT)], 150)

    def test_faults_on_a_lossy_cable(self):
        summary = self.summary("tdr", EXAMPLES / "fits/cable-fault.csv", "--velocity-factor", 0.66)
        leak, end = (each for each in summary["interfaces"] if not each["may_be_multiple"])
        for found, truth in (leak, 37.2), (end, 55.7):  # loss delays an edge, and never hastens it
            self.assertTrue(truth < found["distance"] < 1.01 * truth)
        # The 74 m there and back pass over half of such an edge.
        self.assertTrue(0.5 < leak["reflection"] / (-50 / (50 + 2 * 220)) < 1)

    def test_a_probe_gives_its_soil_s_permittivity(self):
        for eps in 1, 3, 9, 25, 80:
            layers = [(50, 0.5e-9), (100, 0.09 / LIGHT),
                      (180 / eps ** 0.5, 0.2 * eps ** 0.5 / LIGHT)]
            text = columns("time,rho", self.time,
                           self.trace(lambda s: layered_s11(s, layers, 1e12)))
            for words in ("--probe-offset", "9 cm"), ():
                with self.subTest(eps=eps, words=words):
                    summary = self.tdr(text, "--probe-length", "20 cm", *words)
                    found = summary["apparent_permittivity"]
                    if words or eps != 3:  # there the rods match the head, and show no start
                        self.assertAlmostEqual(found / eps, 1, delta=0.03)
                    self.assertEqual("offset is not known" in str(summary["warnings"]), not words)
                    self.assertAlmostEqual(summary["water_content"],
                                           np.polyval([4.3e-6, -5.5e-4, 2.92e-2, -5.3e-2], found))
        flat = columns("time,rho", self.time, self.trace(lambda s: -0.6 + 0 * s))
        summary = self.tdr(flat, "--probe-length", 0.2)
        self.assertIsNone(summary["water_content"])
        self.assertIn("no echo from the rods' end", summary["warnings"][0])


@unittest.skipUnless(DATA.exists(), "the instruments' own files are not here")
class Measured(CommandTest):
    def test_water_and_clays(self):
        folder = DATA / "tdr/tdr100_bittelli"
        ka = self.summary("tdr", folder / "water.dat")["apparent_permittivity"]
        rows = list(csv.DictReader((folder / "ka_computed.csv").read_text().splitlines()[1:]))[1:]
        errors = [abs(self.summary("tdr", folder / row["file"])["water_content"]
                      - float(row["theta_topp"])) for row in rows]
        print(f"Ka of water {ka:.1f}; {len(errors)} clays within {max(errors):.3f}")
        self.assertTrue(77 < ka < 84)
        self.assertLess(max(errors), 0.02)

    def test_a_soil_that_conducts_ends_near_its_trace_s_lowest_point(self):
        found = self.summary("tdr", DATA / "tdr/tdr100_bittelli/soil.dat", "-o", "out.csv")
        table = read_table(self.folder / "out.csv")
        self.assertAlmostEqual(found["traces"][0]["rods_to"],
                               table["time"][table["reflection"].argmin()], delta=0.5e-9)

    def test_each_reading_of_a_table(self):
        _, sand, water, zero = self.summary(
            "tdr", DATA / "tdr/handitrase_8cm_air_sand_water.csv")["traces"]
        found = sand["apparent_permittivity"], water["apparent_permittivity"]
        print("Handi-TRASE sand {:.1f}, water {:.1f}".format(*found))
        np.testing.assert_allclose(found, [27.8, 82.1], 0.06)
        self.assertIsNone(zero["water_content"])
        dry = self.summary("tdr", DATA / "tdr/tdr100_logger_dry_sand.csv")["traces"]
        self.assertEqual(len(dry), 50)
        np.testing.assert_allclose([each["water_content"] for each in dry], 0.01, 0, 0.01)

    def test_the_stepped_board(self):
        found = self.summary("tdr", DATA / "boards/P1-MSL_Stepped_140-P2.s2p", "--rise", "50ps")
        steps = [each["impedance"] for each in found["interfaces"] if abs(each["reflection"]) > 0.1]
        print("Stepped board:", np.round(steps, 1))
        np.testing.assert_allclose(steps, [25, 84, 49], 0.1)

    def test_cables_whose_sweeps_start_at_200_mhz(self):
        for name, sign in ("open", 1), ("short", -1):
            end = self.summary("tdr", DATA / f"cables/rg213_0.96m_{name}.s1p")["interfaces"][-1]
            print(f"RG-213, {name}: {end['reflection']:+.3f} at {end['time'] * 1e9:.2f} ns")
            self.assertAlmostEqual(end["time"], 10.2e-9, delta=0.05e-9)
            self.assertAlmostEqual(end["reflection"], sign, delta=0.05)
