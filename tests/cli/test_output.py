"""What a run writes and prints."""
import csv
import os
import pty
import signal
import subprocess
import time
import unittest

import numpy as np
import xarray as xr

from support import ENDLESS, PLAIN, SANITIZED, TLINE, CommandTest

LIGHT = 299792458


def plain_voltage(t, z):
    return 0.5 * np.exp(-((t - 5e-9 - z / LIGHT) / 1e-9) ** 2)


class Files(CommandTest):
    def test_netcdf_holds_the_fields_and_the_records(self):
        for method in "fdtd", "fft":
            self.tline("run", self.write(PLAIN), "--method", method, "--snapshots", 50)
            with self.subTest(method=method), xr.open_dataset(self.folder / "case.nc") as data:
                self.assertEqual(data.voltage.dims, ("time", "z"))
                np.testing.assert_allclose(data.time, np.linspace(0, 20e-9, 50), 1e-12)
                field = plain_voltage(data.time, data.z)
                np.testing.assert_allclose(data.voltage, field, atol=0.5e-3)
                np.testing.assert_allclose(50 * data.current, field, atol=0.5e-3)
                far = data.sel(probe="output")
                np.testing.assert_allclose(far.probe_voltage, plain_voltage(data.probe_time, 2),
                                           atol=0.5e-3)
                np.testing.assert_allclose(far.centroid_velocity, LIGHT, 1e-3)
                self.assertEqual([data.status, data.method, data.case, data.format_version],
                                 ["complete", method, PLAIN, 1])
                for name in set(data.variables) - {"probe", "item_name"}:
                    self.assertLessEqual({"units", "long_name"}, set(data[name].attrs), name)

    def test_ncdump_reads_it(self):
        self.tline("run", self.write(PLAIN), "--snapshots", 0, "-o", "out.nc")
        dump = subprocess.check_output(["ncdump", self.folder / "out.nc"], encoding="utf-8")
        for line in "time = UNLIMITED ; // (0 currently)", "probe_z = 0, 2 ;", '"complete"':
            self.assertIn(line, dump)

    def test_names_stay_text_everywhere(self):
        name = 'µ, "%s" \\ \x1b[2J'
        quoted = r'"µ, \"%s\" \\ \e[2J"'
        case = self.write(PLAIN + f"title: {quoted}\nprobes: {{{quoted}: end}}\n")
        self.assertNotIn("\x1b", self.tline("run", case, "--csv", "out.csv").stdout)
        self.assertEqual(list(self.summary("run", case)["probes"]), [name])
        with open(self.folder / "out.csv", encoding="utf-8") as table:
            self.assertEqual(next(csv.reader(table)), ["time", "v_" + name, "i_" + name])
        with xr.open_dataset(self.folder / "case.nc") as data:
            self.assertEqual([data.title, *data.probe.values], [name, name])

    def test_json_has_the_figures_and_null_for_the_undefined(self):
        summary = self.summary("run", self.write(PLAIN))
        self.assertEqual([summary["scheme"], summary["warnings"]], ["explicit", []])
        self.assertLessEqual(summary["cell_updates"], summary["cells"] * summary["steps"])
        self.assertGreaterEqual(summary["steps"] * summary["time_step"], 20e-9)
        far, arrival = summary["probes"]["output"], 5e-9 + 2 / LIGHT
        np.testing.assert_allclose(
            [far[key] for key in ("peak_voltage", "peak_time", "energy", "centroid_time")],
            [0.5, arrival, 0.25 / 50 * np.sqrt(np.pi / 2) * 1e-9, arrival], 1e-3)
        self.assertIsNone(summary["probes"]["input"]["centroid_velocity"])
        self.assertIsNone(far["backward"]["centroid_time"])

    def test_the_summary_is_in_engineering_units(self):
        done = self.tline("run", self.write(PLAIN), "--tolerance", "1e-5")
        self.assertRegex(done.stdout, r"output +2 m +500 mV +11.67 ns")
        self.assertEqual(done.stderr, "")
        self.assertEqual(self.tline("run", "case.yaml", "--quiet").stdout, "")

    def test_a_dry_run_foretells_the_run_and_writes_nothing(self):
        planned = self.summary("run", self.write(PLAIN), "--dry-run")
        self.assertEqual(self.files(), ["case.yaml"])
        done = self.summary("run", "case.yaml")
        self.assertEqual([planned["cells"], planned["steps"]], [done["cells"], done["steps"]])
        np.testing.assert_allclose(planned["output_bytes"],
                                   (self.folder / "case.nc").stat().st_size, 0.1)

    @unittest.skipIf(SANITIZED, "the sanitizer keeps freed memory")
    def test_memory_does_not_grow_with_the_frames(self):
        def peak_bytes(method, frames):
            case = self.write(PLAIN + f"snapshots: {{count: {frames}, points: 2000}}\n")
            child = subprocess.Popen([TLINE, "run", case, "-q", "--method", method],
                                     cwd=self.folder)
            _, child.returncode, usage = os.wait4(child.pid, 0)
            self.assertEqual(child.returncode, 0)
            return 1024 * usage.ru_maxrss

        for method in "fdtd", "fft":  # 10000 frames are 160 MB
            self.assertLess(peak_bytes(method, 10000) - peak_bytes(method, 500), 10e6)


class Failures(CommandTest):
    def assert_earlier_output_stands(self):
        self.assertEqual(set(self.files()) - {"case.incomplete.nc"}, {"case.nc", "case.yaml"})
        self.assertEqual((self.folder / "case.nc").read_text(), "earlier")

    def test_a_missing_folder_is_found_before_the_work(self):
        self.write("earlier", "case.nc")
        done = self.tline("run", self.write(ENDLESS), "--csv", "no/out.csv", status=1, timeout=60)
        self.assertIn("no/out.csv", done.stderr)
        self.assert_earlier_output_stands()

    def test_a_terminal_shows_progress_and_an_interrupt_keeps_the_earlier_output(self):
        self.write("earlier", "case.nc")
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        child = subprocess.Popen([TLINE, "run", self.write(ENDLESS)], cwd=self.folder,
                                 stderr=terminal,
                                 preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        self.addCleanup(child.kill)
        os.close(terminal)
        shown, deadline = b"", time.monotonic() + 120
        while b" left" not in shown and time.monotonic() < deadline:
            shown += os.read(screen, 4096)
        child.send_signal(signal.SIGINT)
        self.assertEqual(child.wait(60), -signal.SIGINT)
        self.assertRegex(shown.decode(), r"\[[#-]+\] +\d+ % +\d.* left")
        self.assert_earlier_output_stands()

    def test_the_case_file_is_never_an_output(self):
        self.tline("run", self.write(PLAIN), "--csv", "./case.yaml", status=2)
        self.assertEqual((self.folder / "case.yaml").read_text(), PLAIN)

    def test_check_holds_samples_that_miss_the_pulse_to_a_twentieth_of_its_peak(self):
        case = self.write(PLAIN + "samples: 3\nprobes: {near: start}")
        fdtd, fft = (self.records(case, "--method", *words)["v_near"]
                     for words in (["fdtd"], ["fft", "--tolerance", 2e-4]))
        found = self.summary("check", case)["probes"]["near"]["voltage"]
        self.assertAlmostEqual(found / (abs(fdtd - fft).max() / (0.5 / 20)), 1, delta=0.1)
