"""The files that a case refers to: recorded waveforms and measured permittivities."""
import numpy as np

from support import CommandTest

# A matched metre of air: the input is half of the source.
RECORDED = """\
line: [{length: 1 m, ideal: {z0: 50}}]
source: {file: {path: data/pulse.csv%s}}
load: 50
duration: 12 ns
samples: 25
"""
TABLED = "line: [{length: 1 m, tem: {z_air: 100, dielectric: {table: data/eps.csv}}}]"
TIMES, VOLTS = [0, 1, 2.5, 4, 6], [0, 0, 1.5, -0.5, 0]


def rows(form, scale=1):
    return "".join(form.format(t * scale, v) + "\n" for t, v in zip(TIMES, VOLTS))


class Tables(CommandTest):
    def setUp(self):
        super().setUp()
        (self.folder / "cases" / "data").mkdir(parents=True)

    def recorded(self, text, options=""):
        self.write(text, "cases/data/pulse.csv")
        return self.write(RECORDED % options, "cases/case.yaml")

    def tabled(self, heading, *columns):
        text = "".join(",".join(map(repr, map(float, row))) + "\n" for row in zip(*columns))
        self.write(heading + "\n" + text, "cases/data/eps.csv")
        return self.write(TABLED, "cases/case.yaml")

    def test_every_way_of_writing_a_waveform_gives_the_same_one(self):
        clean = "time,volts\n" + rows("{},{}", 1e-9)
        for text, options in [
                (clean, ""),
                (rows("{} {}", 1e-9), ""),
                (clean.replace("\n", "\r\n").encode("utf-16"), ""),
                ("Pulse 3\n\nt (ns);U (V)\n" + rows("{};{}").replace(".", ",") + ";\n", ""),
                ("# t [us]  u [V]\n" + rows("  {}\t {}", 1e-3).replace("\t", " "), ""),
                ('"time_ps","other","CH2 (mV)"\n' + rows('"{0}",x,{1}e3', 1e3), ", column: CH2"),
                ("time\tskip\tv\nns\t\tV\n" + rows("{}\t7\t{}"), ", column: 3"),
                ("U (V),TIME (NS)\n" + rows("{1},{0}"), ""),
                ("t\uff08ns\uff09,u\n" + rows("{},{}"), ""),
                ("t,u\n[ns],-\n" + rows("{},{}"), ""),
                ("t (ns),u (mV)\n# lot 7, side b\n" + rows("{},{}e3"), ""),
                ("Time (ns)  Channel A (kV peak)\n" + rows("{} {}e-3"), ""),
                ("# by hand\n# timeNs,U in millivolts\n# 7\n" + rows("{},{}e3"), ""),
                ("TIME_NS,U (mVpp)\n" + rows("{},{}e3"), ""),
                (rows("{} ns, {} V"), "")]:
            with self.subTest(text=text[:30]):
                records = self.records(self.recorded(text, options))
                np.testing.assert_allclose(2 * records["v_input"],
                                           np.interp(1e9 * records["time"], TIMES, VOLTS),
                                           0, 1.5e-3)

    def test_a_noisy_recording_is_followed_by_both_solvers(self):
        times = np.arange(-2000, 8000) * 1e-12
        volts = np.exp(-(times / 1e-9 - 2) ** 2) + np.random.default_rng(1).normal(0, 2e-3, 10000)
        case = self.recorded("".join(f"{t:.5e},{v:.5f}\n" for t, v in zip(times, volts)))
        for method in "fdtd", "fft":
            records = self.records(case, "--method", method, "--samples", 1000, "--snapshots", 0)
            np.testing.assert_allclose(2 * records["v_input"],
                                       np.interp(records["time"] - 2.001e-9, times, volts, 0),
                                       0, 1e-3)
        self.assertIn("delay of 2.001 ns", self.tline("run", case, "--dry-run").stderr)

    def test_doubtful_files_are_refused_with_their_line(self):
        for text, options, cause in [
                ("t,v\n0,0\n1,1\n1,2\n", "", "pulse.csv:4: expected a time later"),
                ("t,v\n0,0\n1,nan\n", "", "pulse.csv:3: column 2: expected a voltage"),
                ("t,v\n0,0\n1,1\n2", "", "pulse.csv:4: column 2"),
                ("t,v\n0,0\n1,1,5\n", "", "pulse.csv:3: found 3 values"),
                ("t,v\n0,0,0,0\n1,5,1,5\n", "", "decimal commas"),
                ("t\tv\n0\t0\n1,000\t1\n", "", "pulse.csv:3: column 1: the comma"),
                ("t (fortnights),v\n0,0\n1,1\n", "", "pulse.csv:1: column 1"),
                ("t,i (mA)\n0,0\n1,1\n", "", "its unit is 'mA'"),
                ("t,v\n0,nan\n1,1\n2,1\n", "", "pulse.csv:2: expected headings"),
                ("t,v\nn/a,0\n1,1\n2,1\n", "", "pulse.csv:2: expected headings"),
                ("t;v\n0;0\n1.000;0,5\n", "", "pulse.csv:3: column 1: the point"),
                ("t,v\n0,0\n1,0\n", "", "not all of them zero"),
                ("", "", "found no rows"),
                ("t,volts\n0,0\n1,1\n", ", column: volt", "did you mean 'volts'"),
                ("t,v\n0,0\n1,1\n", ", column: 1", "column 1 is the time")]:
            with self.subTest(cause):
                done = self.tline("run", self.recorded(text, options), status=2)
                self.assertIn(cause, done.stderr)

    def test_what_may_be_misread_is_shown(self):
        done = self.tline("run", self.recorded("Time in ns Channel A\n" + rows("{} {}")))
        self.assertIn("pulse.csv:1: if these are headings", done.stderr)
        self.assertIn("5 samples over 6 s, with a peak of 1.5 V", done.stdout)
        counted = "X,CH1,Start,Increment\n" + "".join(f"{k},{k % 3}\n" for k in range(12))
        self.assertIn("1 s apart", self.tline("run", self.recorded(counted), "--dry-run").stderr)

    def test_an_output_never_replaces_a_file_that_the_case_reads(self):
        case = self.recorded(rows("{},{}", 1e-9))
        self.tline("run", case, "--csv", "cases/data/pulse.csv", status=2)
        self.assertEqual((self.folder / "cases/data/pulse.csv").read_text(), rows("{},{}", 1e-9))

    def test_every_way_of_writing_a_permittivity_gives_the_same_one(self):
        f = np.geomspace(1e6, 1e10, 41)
        eps = 3 + 20 / (1 + (2j * np.pi * f * 1e-9) ** 0.8)
        sigma = -eps.imag * 2 * np.pi * f * 8.8541878128e-12
        for heading, *columns in [
                ("", f, eps.real, -eps.imag),
                ("Frequency (MHz),e',e''", f[::-1] / 1e6, eps.real[::-1], -eps.imag[::-1]),
                ("f_ghz,Dk,tan d", f / 1e9, eps.real, -eps.imag / eps.real),
                ("freqMHz,Er,D\n# lot 7", f / 1e6, eps.real, -eps.imag / eps.real),
                ("f_MHz_meas,Er,EC (S/m)", f / 1e6, eps.real, sigma),
                ("eps_im,eps_re,freq", -eps.imag, eps.real, f),
                ("f,permittivity,sigma (mS/m)", f, eps.real, 1e3 * sigma)]:
            with self.subTest(heading):
                table = self.summary("dispersion", self.tabled(heading, *columns), "--points", 41)
                z0 = np.array([complex(row["z0_re"], row["z0_im"]) for row in table["rows"]])
                np.testing.assert_allclose((100 / z0) ** 2, eps, 1e-4)
                self.assertEqual(table["warnings"], [])

    def test_data_that_no_passive_material_gives_is_reported_with_its_misfit(self):
        f = np.geomspace(1e6, 1e10, 21)
        done = self.tline("dispersion", self.tabled("", f, np.linspace(3, 5, 21), 0 * f + 0.01))
        self.assertRegex(done.stderr, r"no passive.* misfit of \d\d.* % at")
        done = self.tline("dispersion", self.tabled("", f, 0 * f + 3, 0 * f - 0.3), status=2)
        self.assertRegex(done.stderr, r"gain.* misfit of \d.* % at")
        falling = "line: [{length: 1, cable: {z0: 50, velocity_factor: 0.7, attenuation: " \
                  "[[1 MHz, 9 dB/100m], [100 MHz, 3 dB/100m]]}}]"
        self.assertRegex(self.tline("dispersion", self.write(falling)).stderr,
                         r"no passive cable.* misfit of \d\d.* %")
