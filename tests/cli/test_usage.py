"""Exit statuses, messages and options."""
import numpy as np

from support import PLAIN, CommandTest

COARSE = PLAIN.replace("2 m", "2.1 m") + "grid: {time_step: 600 ps}\n"


class Usage(CommandTest):
    def test_bad_input_exits_2_with_its_place(self):
        for old, new, message in [
                ("length", "lenght", r"case.yaml:2: lenght: .*did you mean 'length'"),
                ("1 ns}", "1 GHz}", r"case.yaml:4: width: expected a time"),
                ("20 ns", "20 ns\nload: open", r"case.yaml:7: load: .*line 5"),
                ("20 ns", "20 ns\nprobes: {a: 3 m}", r"case.yaml:7: a: .*off the line"),
                ("20 ns", "20 ns\ngrid: {time_step: 7 ns}", r"case.yaml:7: time_step: .*unstable")]:
            done = self.tline("run", self.write(PLAIN.replace(old, new)), status=2)
            self.assertRegex(done.stderr, message)
            self.assertEqual([done.stdout, self.files()], ["", ["case.yaml"]])

    def test_bad_usage_exits_2(self):
        case = self.write(PLAIN)
        for words, message in [([], "Usage"),
                               (["rnu", case], "did you mean 'run'"),
                               (["run"], "expected a case file"),
                               (["run", "none.yaml"], "none.yaml: cannot open"),
                               (["run", case, "--tolerence", 1], "did you mean '--tolerance'"),
                               (["run", case, "--tolerance", -1], "is negative"),
                               (["run", case, "--method", "spice"], "fdtd or fft"),
                               (["run", case, "--threads", 0], "--threads expects"),
                               (["run", case, "--set", "x=1"], "unknown parameter 'x'"),
                               (["run", case, "--csv"], "expected a value")]:
            self.assertIn(message, self.tline(*words, status=2).stderr)

    def test_help_and_version(self):
        self.assertIn("check", self.tline("--help").stdout)
        self.assertIn("--dry-run", self.tline("run", "--help").stdout)
        self.assertRegex(self.tline("--version").stdout, r"^tline \d+\.\d+\.\d+\n$")

    def test_set_changes_a_parameter(self):
        case = self.write("parameters: {r: 50 ohm}\n" + PLAIN.replace("load: 50 ohm", "load: $r"))
        far = self.summary("run", case, "--set", "r=0.15 kohm")["probes"]["output"]
        np.testing.assert_allclose(far["peak_voltage"], 150 / (150 + 50), 1e-3)

    def test_check_fails_when_the_solvers_disagree(self):
        self.assertTrue(self.summary("check", self.write(PLAIN))["passed"])
        report = self.summary("check", self.write(COARSE), status=1)
        self.assertGreater(report["difference"], report["tolerance"])

    def test_a_missed_tolerance_is_said(self):
        self.assertIn("tolerance of 0.001 is not met", self.tline("run", self.write(COARSE)).stderr)
        self.assertEqual(len(self.summary("run", "case.yaml")["warnings"]), 1)

    def test_encodings_and_line_ends_change_nothing(self):
        text = PLAIN.replace("2 m", "2000000 µm")
        clean = self.records(self.write(PLAIN))
        for encoding in "utf-8-sig", "utf-16", "utf-16-be", "cp1252":
            with self.subTest(encoding=encoding):
                case = self.write(text.replace("\n", "\r\n").encode(encoding))
                np.testing.assert_array_equal(self.records(case), clean)
