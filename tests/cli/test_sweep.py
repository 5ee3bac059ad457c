"""tline sweep: its numbers, its file, and what it survives."""
import os
import shutil
import signal
import subprocess
import time
import unittest
from pathlib import Path

import numpy as np
import xarray

from support import LIGHT, SANITIZED, TLINE, CommandTest

CASE = """\
parameters:
  length: {value: 1 m, min: 50 cm, max: 3 m}
  load: {value: 50 ohm, min: 10, max: 200}
  time: 1
line: [{length: $length, ideal: {z0: 50}}]
source: {gaussian: {center: 5 ns, width: 1 ns, amplitude: $time}}
load: $load
"""
GRID = "--vary", "length=1m:2.5m:4", "--vary", "load=25:100:3:log"
LONG = "sweep", "case.yaml", "--random", 400, "--samples", 50, "--tolerance", 1e-4
MPIRUN = ["mpirun", "--oversubscribe", "--allow-run-as-root", "--mca", "btl", "self,vader", "-n"]
HAS_MPI = shutil.which("mpirun") and Path(TLINE + "-mpi").exists()


class SweepTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.write(CASE)

    def load(self, name="case.nc"):
        return xarray.load_dataset(self.folder / name)

    def sweep(self, *words):
        self.tline("sweep", "case.yaml", *words)
        return self.load()

    def assert_closed_form(self, data):
        exact = data["load"] / (50 + data["load"]) * np.exp(
            -((data.probe_time - 5e-9 - data["length"] / LIGHT) / 1e-9) ** 2)
        error = abs(data.probe_voltage.sel(probe="output") - exact) / exact.max("probe_time")
        self.assertLess(error.max(skipna=False), 1e-3)

    def on_ranks(self, ranks, *words):
        # Open MPI leaves memory behind at its exit.
        return subprocess.run([*MPIRUN, str(ranks), TLINE, *map(str, words)], cwd=self.folder,
                              env={**os.environ, "ASAN_OPTIONS": "detect_leaks=0"},
                              capture_output=True, text=True, timeout=120)


class Numbers(SweepTest):
    def test_a_grid_has_a_dimension_for_each_parameter_and_one_time_axis(self):
        for method in "fdtd", "fft":
            data = self.sweep(*GRID, "--method", method)
            self.assertEqual(data.probe_voltage.dims, ("length", "load", "probe", "probe_time"))
            self.assertEqual(data["length"].values.tolist(), [1, 1.5, 2, 2.5])
            self.assertEqual(data["load"].values.tolist(), [25, 50, 100])
            self.assertEqual((data["load"].units, data.status), ("ohm", "complete"))
            self.assertNotIn("voltage", data)
            self.assertGreater(data.probe_time[-1], 9e-9 + 3 * 2.5 / LIGHT)
            self.assert_closed_form(data)
            np.testing.assert_allclose(data.probe_z[:, 0, 1], data["length"])
            np.testing.assert_allclose(data.centroid_velocity[:, 1, 1], LIGHT, 1e-3)

    def test_draws_are_seeded_and_fill_their_bounds(self):
        data = self.sweep("--random", 200, "--seed", 5, "--method", "fft", "--samples", 301)
        self.assertEqual(data.probe_voltage.dims, ("sample", "probe", "probe_time"))
        self.assert_closed_form(data)
        np.testing.assert_allclose(np.sort(data["load"]), np.linspace(10, 200, 200), 0, 20)
        self.assertLess(abs(np.corrcoef(data["load"], data["length"])[0, 1]), 0.2)
        fewer = self.sweep("--random", 3, "--seed", 5, "--set", "length=2")
        np.testing.assert_array_equal(fewer["load"], data["load"][:3])
        self.assertNotIn("length", fewer)
        other = self.sweep("--random", 3, "--seed", 6, "--vary", "load=60:70")
        self.assertTrue(((60 < other["load"]) & (other["load"] < 70)).all())

    def test_snapshots_have_each_variant_s_own_distances(self):
        self.write(CASE.replace("50}}]", "50}},\n {branch: {name: on, load: 50, line: "
                                "[{length: $length, ideal: {z0: 50}}]}}]").replace("$load", "open"))
        for method in "fdtd", "fft":
            data = self.sweep("--vary", "length=1:3:3", "--snapshots", 20, "--method", method)
            for end, start in ("", 0), ("_on", data["length"]):
                arrival = 5e-9 + (start + data["z" + end]) / LIGHT
                exact = np.exp(-((data.time - arrival) / 1e-9) ** 2)
                self.assertLess(abs(data["voltage" + end] - exact / 2).max(skipna=False), 5e-4)

    def test_a_parameter_with_a_name_of_the_file_s_is_prefixed(self):
        data = self.sweep("--vary", "time=1:2:2", "--snapshots", 3)
        np.testing.assert_allclose(data.peak_voltage.sel(parameter_time=2), 1, 1e-3)

    def test_threads_give_the_same_numbers(self):
        one, two = (self.sweep(*GRID, "--threads", threads) for threads in (1, 2))
        xarray.testing.assert_identical(one, two)

    @unittest.skipUnless(HAS_MPI, "it was built without MPI")
    def test_and_so_do_three_ranks(self):
        words = *GRID, "--vary", "time=-1:1:3", "--snapshots", 4
        one = self.sweep(*words, "--threads", 1)
        done = self.on_ranks(3, "sweep", "case.yaml", *words, "-o", "ranks.nc")
        self.assertEqual((done.returncode, done.stdout.count("Wrote")), (0, 1), done.stderr)
        xarray.testing.assert_identical(one, self.load("ranks.nc"))
        done = self.on_ranks(2, "sweep", "case.yaml", *words, "-o", "none/ranks.nc")
        self.assertEqual((done.returncode, done.stderr.count("cannot write")), (1, 1))


class Troubles(SweepTest):
    def test_a_variant_that_fails_loses_no_other(self):
        summary = self.summary("sweep", "case.yaml", "--vary", "length=0:2:3", "--vary",
                               "load=50:50:1")
        self.assertEqual((summary["variants"], summary["failed"]), (3, 1))
        self.assertIn("length = 0 m", summary["warnings"][0])
        data = self.load()
        self.assertEqual(data.variant_status.values.ravel().tolist(), [2, 1, 1])
        self.assertIn("case.yaml:2: length: expected a value within", str(data.reason.values[0, 0]))
        self.assertTrue(data.probe_voltage[0].isnull().all())
        self.assert_closed_form(data.isel(length=[1, 2]))

    def stop_part_way(self, number, name):
        with subprocess.Popen([TLINE, *map(str, LONG), "--threads", "1"], cwd=self.folder,
                              stderr=subprocess.DEVNULL) as process:
            while process.poll() is None and not (
                    name in self.files() and self.load(name).variant_status[3] > 0):
                time.sleep(0.002)
            process.send_signal(number)
        self.assertEqual(process.returncode, -number)
        return int((self.load(name).variant_status > 0).sum())

    def test_a_stopped_sweep_continues_and_spares_an_earlier_file(self):
        self.tline(*LONG, "-o", "whole.nc")
        for number, name in (signal.SIGKILL, "case.nc"), (signal.SIGINT, "case.incomplete.nc"):
            done = self.stop_part_way(number, name)
            self.assertEqual(self.load(name).status, "incomplete")
            if name != "case.nc":
                self.assertEqual(self.load().status, "complete")
                self.assertIn("unfinished sweep of another",
                              self.tline(*LONG, "--seed", 2, status=2).stderr)
            self.assertEqual(self.summary(*LONG)["resumed"], done)
            xarray.testing.assert_identical(self.load(), self.load("whole.nc"))
        self.assertEqual(self.files(), ["case.nc", "case.yaml", "whole.nc"])

    @unittest.skipIf(SANITIZED, "the sanitizer keeps freed memory")
    def test_memory_does_not_grow_with_the_variants(self):
        def peak(count):
            self.tline("-f", "%M", "-o", "peak", TLINE, "sweep", "case.yaml", "--random", count,
                       "--method", "fft", "--samples", 20, program="/usr/bin/time")
            return int((self.folder / "peak").read_text())
        self.assertLess(peak(5000), 1.05 * peak(500))

    def test_bad_requests_are_refused(self):
        for words, message in [((), "--vary"), (("--vary", "length=1:2"), "NAME=FROM:TO:COUNT"),
                               (("--vary", "lenght=1:2:3"), "did you mean 'length'"),
                               (("--vary", "length=1s:2s:3"), "wrong dimension"),
                               (("--vary", "length=1:2000mm:3"), "has no unit"),
                               (("--vary", "length=1:2:1"), "2 or more"),
                               (("--vary", "length=0:2:3:log"), "above zero"),
                               (("--vary", "length=7:9:3"), "within its bounds"),
                               ((*GRID, *GRID), "only once"), ((*GRID, "--seed", 1), "--random"),
                               (("--random", 1e9), "at most 1e+08"),
                               ((*GRID, "-o", "case.yaml"), "the case file")]:
            with self.subTest(message):
                self.assertIn(message, self.tline("sweep", "case.yaml", *words, status=2).stderr)
        self.assertEqual(self.summary("sweep", "case.yaml", *GRID, "--dry-run")["variants"], 12)
        self.assertEqual(self.files(), ["case.yaml"])

    def test_ranks_without_mpi_are_refused(self):
        shutil.copy(TLINE, self.folder / "alone")
        done = self.tline("sweep", "case.yaml", *GRID, status=2, program=self.folder / "alone",
                          env={**os.environ, "SLURM_STEP_NUM_TASKS": "2"})
        self.assertIn("built without MPI", done.stderr)

    def test_a_bare_srun_is_told_of_pmix_once(self):
        shutil.copy(TLINE, self.folder / "alone")
        shutil.copy(shutil.which("true"), self.folder / "tline-mpi")
        for own, is_told in (({"SLURM_PROCID": "0"}, True), ({"SLURM_PROCID": "1"}, False),
                             ({"SLURM_PROCID": "0", "PMIX_RANK": "0"}, False)):
            done = self.tline("sweep", "case.yaml", *GRID, program=self.folder / "alone",
                              env={**os.environ, "SLURM_STEP_NUM_TASKS": "2", **own})
            self.assertEqual("srun --mpi=pmix" in done.stderr, is_told)
