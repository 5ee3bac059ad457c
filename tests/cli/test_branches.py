"""Branches: their closed forms, their output, and what is refused."""
import numpy as np
import xarray

from support import LIGHT, CommandTest

# Every end is matched, so only the fork reflects: -1/3 returns, and 2/3 goes each way.
TEE = """\
line:
  - {length: 1 m, ideal: &air {z0: 50}}
  - branch: {name: side µ, line: [{length: 2.1 m, ideal: *air}], load: 50}
  - {length: 0.7 m, ideal: *air}
source: {gaussian: {center: 2 ns, width: 0.4 ns, amplitude: 2}}
load: 50
probes:
  input: {at: start, gate: [0, 5 ns]}
  far: end
  tip: {branch: side µ, at: 1.5 m}
duration: 16 ns
snapshots: 33
"""


def pulse(time, distance):
    return np.exp(-((time - 2e-9 - distance / LIGHT) / 0.4e-9) ** 2)


def nested(depth):
    line = "[{length: 0.1, ideal: {z0: 50}}]"
    for _ in range(depth):
        line = "[{length: 0.1, ideal: {z0: 50}}, {branch: {load: open, line: %s}}]" % line
    return f"line: {line}\nsource: {{gaussian: {{center: 2 ns, width: 0.4 ns}}}}\nload: open\n"


class Branches(CommandTest):
    def test_a_tee_has_its_closed_form_at_the_probes_and_in_the_snapshots(self):
        for method in "fdtd", "fft":
            probes = self.summary("run", self.write(TEE), "--method", method)["probes"]
            self.assertEqual([each["branch"] for each in probes.values()], [None, None, "side µ"])
            self.assertAlmostEqual(probes["tip"]["forward"]["centroid_velocity"] / LIGHT, 1, 2)
            self.assertEqual(probes["tip"]["forward"]["centroid_velocity"],
                             probes["tip"]["forward"]["local_centroid_velocity"])
            with xarray.open_dataset(self.folder / "case.nc") as data:
                self.assertEqual(list(data.probe_branch.values), ["", "", "side µ"])
                self.assertEqual(float(data["z_side µ"][-1]), 2.1)
                time, on_side = data.probe_time, 2 / 3 * pulse(data.time, 1 + data["z_side µ"])
                for found, exact in (
                        (data.probe_voltage[0], pulse(time, 0) - pulse(time, 2) / 3),
                        (data.probe_voltage[1], 2 / 3 * pulse(time, 1.7)),
                        (50 * data.probe_current[2], 2 / 3 * pulse(time, 2.5)),
                        (data["voltage_side µ"], on_side), (50 * data["current_side µ"], on_side)):
                    self.assertLess(abs(found - exact).max(), 1e-3 * abs(exact).max())

    def test_an_open_stub_has_its_s_parameters_from_both_ends(self):
        self.tline("sparams", self.write(TEE.replace("load: 50}", "load: open}")), "--to", "1 GHz")
        frequency, s = self.network("case.s2p")
        beta = 2 * np.pi * frequency / LIGHT
        through = 2 / (2 + 1j * np.tan(beta * 2.1))
        np.testing.assert_allclose(s[:, 1, 0], through * np.exp(-1.7j * beta), 0, 1e-8)
        np.testing.assert_allclose(s[:, 1, 1], (through - 1) * np.exp(-1.4j * beta), 0, 1e-8)

    def test_fifty_levels_are_one_long_line(self):
        records = self.records(self.write(nested(50) + "duration: 40 ns"), "--snapshots", 0)
        exact = (pulse(records["time"], 0) + pulse(records["time"], 10.2)) / 2
        np.testing.assert_allclose(records["v_input"], exact, 0, 5e-4)

    def test_a_branch_s_segments_count_after_the_main_line_s(self):
        case = self.write(TEE.replace("2.1 m, ideal: *air", "2.1 m, ideal: {z0: 75}"))
        self.tline("dispersion", case, "--segment", 3, "--at", "1 GHz", "-o", "out.csv")
        self.assertIn(",75,", (self.folder / "out.csv").read_text())

    def test_faults_name_their_line(self):
        pair = "rlgc: {l: [[3e-7, 0], [0, 3e-7]], c: [[1e-10, 0], [0, 1e-10]]}"
        doubling = "a0: &a0 [{length: 1, ideal: {z0: 50}}]\n" + "".join(
            f"  a{k + 1}: &a{k + 1} [{{branch: {{line: *a{k}}}}}, {{branch: {{line: *a{k}}}}}]\n"
            for k in range(12))
        for text, message in [
                (TEE.replace(", load: 50}", "}"), "case.yaml:3: branch: 'load' is missing"),
                (TEE.replace("branch: side µ", "branch: sidr µ"), "did you mean 'side µ'"),
                (TEE.replace("at: 1.5 m", "at: 2.2 m"), "0 to 2.1 m"),
                (TEE.replace("side µ", "a/b"), "no '/'"),
                (TEE.replace("  - {length: 0.7", TEE.splitlines()[2] + "\n  - {length: 0.7"),
                 "case.yaml:4: name: another branch"),
                (TEE.replace("2.1 m, ideal: *air", "2.1 m, " + pair), "as many conductors"),
                (TEE + "grid: {time_step: varying}", "branches"),
                (f"grid:\n  {doubling}line: *a12\nload: 5\n"
                 "source: {step: {center: 9, rise: 1}}", "at most 2000 branches")]:
            with self.subTest(message):
                self.assertIn(message, self.tline("run", self.write(text), status=2).stderr)
