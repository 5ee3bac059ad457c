"""Runs that are interrupted, killed or out of disk, and what is left of them."""
import os
import resource
import signal
import subprocess
import time

import numpy as np
import xarray

from support import ENDLESS, LIGHT, PLAIN, SANITIZED, TLINE, CommandTest

PULSE = "source: {resistance: 30, gaussian: {center: 5 ns, width: 1 ns, amplitude: 5}}\n"
SOIL = "tem: {z_air: 99, dielectric: {eps_inf: 2, eps_static: 2.1, tau: 9 ns}}"
# Each with a step [ps] that makes it some tenths of a second of work.
KINDS = {
    "poles": (f"line: [{{length: 30, {SOIL}}}, {{shunt: {{c: 3 pF}}}}, {{length: 9, cable: rg58}}]"
              "\nload: matched\nduration: 1 us", 20),
    "lanes": ("line: [{length: 1, microstrip: {width: 3 mm, height: 2 mm, substrate: fr4}}]\n"
              "load: matched\nduration: 40 ns", 1.5),
    "clamp": (f"line: [{{length: 30, {SOIL}}}, {{branch: {{line: [{{length: 7, {SOIL}}}], load: "
              "{diode: {}}}}]\nload: {diode: {n: 2}}\nduration: 1 us", 15)}


class LongRuns(CommandTest):
    def load(self, name):
        return xarray.load_dataset(self.folder / name)

    def frames_in(self, pattern):
        for path in self.folder.glob(pattern):
            with open(path, "rb") as file:
                return int.from_bytes(file.read(8)[4:], "big")
        return 0

    def stop(self, number, is_time, *words):
        with subprocess.Popen(
                [TLINE, "run", "case.yaml", "--threads", "1", *words], cwd=self.folder, text=True,
                stderr=subprocess.PIPE,
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as child:
            while child.poll() is None and not is_time():
                time.sleep(0.001)
            child.send_signal(number)
            error = child.communicate(timeout=60)[1]
        self.assertEqual(child.returncode, -number, error)
        return error

    def stop_after(self, frames, number, *words):
        return self.stop(number, lambda: self.frames_in("*.nc.*.partial") >= frames, *words)

    def test_a_run_that_is_stopped_twice_ends_with_the_same_bits(self):
        for kind, (text, step) in KINDS.items():
            with self.subTest(kind):
                self.write(f"{PULSE}{text}\ngrid: {{time_step: {step * (1 + 2 * SANITIZED)} ps}}")
                self.tline("run", "case.yaml", "-o", "whole.nc")
                error = self.stop_after(4, signal.SIGINT, "--checkpoint", kind)
                self.assertIn("--resume " + kind, error)
                size = (self.folder / kind).stat().st_size
                self.stop_after(64, signal.SIGTERM, "--resume", kind)
                self.assertGreater((self.folder / kind).stat().st_size, size)
                self.tline("run", "case.yaml", "--resume", kind)
                self.assertEqual((self.folder / "case.nc").read_bytes(),
                                 (self.folder / "whole.nc").read_bytes())

    def test_the_same_command_again_keeps_what_was_saved(self):
        self.write(ENDLESS + "snapshots: {count: 2000, points: 50}")
        self.stop_after(8, signal.SIGINT, "--checkpoint", "state")
        first = (self.folder / "state").stat().st_size
        self.stop(signal.SIGINT, lambda: any(self.folder.glob("case.nc.*.partial")), "--checkpoint",
                  "state")
        self.assertGreaterEqual((self.folder / "state").stat().st_size, first)

    def test_a_long_run_warns_before_it_ends(self):
        self.write("parameters: {idle: 1}\n" + ENDLESS)
        with subprocess.Popen([TLINE, "run", "case.yaml", "-o", os.devnull], cwd=self.folder,
                              stderr=subprocess.PIPE, text=True) as child:
            self.assertIn("$idle", child.stderr.readline())
            child.kill()
        self.assertEqual(child.returncode, -signal.SIGKILL)

    def test_a_killed_run_has_saved_by_itself_and_its_frames_can_be_read(self):
        self.write("earlier", "case.nc")
        self.write(ENDLESS + "snapshots: {count: 2000, points: 50}")
        self.stop(signal.SIGKILL, (self.folder / "state").exists, "--checkpoint", "state")
        (partial,) = self.folder.glob("case.nc.*.partial")
        first = self.load(partial)
        self.assertEqual(first.status, "incomplete")
        self.assertGreater(first.sizes["time"], 0)
        partial.unlink()
        self.stop_after(first.sizes["time"], signal.SIGTERM, "--resume", "state")
        np.testing.assert_array_equal(
            self.load("case.incomplete.nc").voltage[:first.sizes["time"]], first.voltage)
        self.assertEqual((self.folder / "case.nc").read_text(), "earlier")

    def test_a_checkpoint_that_does_not_fit_is_refused(self):
        self.write(ENDLESS)
        self.stop_after(1, signal.SIGINT, "--checkpoint", "state")
        whole = (self.folder / "state").read_bytes()
        self.write(whole[:-9], "short")
        self.write(whole[:500] + b"x" + whole[501:], "spoilt")
        for words, message in [
                ((self.write(ENDLESS.replace("3 km", "2 km"), "other.yaml"), "--resume", "state"),
                 "another case"),
                (("case.yaml", "--resume", "state", "--tolerance", 0.1), "another case"),
                (("case.yaml", "--resume", "short"), "damaged or cut short"),
                (("case.yaml", "--resume", "spoilt"), "damaged or cut short"),
                (("case.yaml", "--resume", "other.yaml"), "expected a checkpoint"),
                (("case.yaml", "--resume", "state", "--method", "fft"), "no state to save"),
                (("case.yaml", "--checkpoint", "other.yaml"), "would be lost")]:
            self.assertIn(message, self.tline("run", *words, status=2, timeout=60).stderr)
        self.assertEqual((self.folder / "state").read_bytes(), whole)

    def test_a_full_disk_keeps_the_whole_frames_and_the_earlier_output(self):
        self.write("earlier", "case.nc")
        for method, kept in ("fft", []), ("fdtd", ["case.incomplete.nc"]):
            done = self.tline(
                "run", self.write(PLAIN), "--method", method, "--csv", "out.csv", status=1,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (350000, 350000)))
            self.assertIn("case.nc: cannot write", done.stderr)
            self.assertEqual(self.files(), [*kept, "case.nc", "case.yaml"])
            self.assertEqual((self.folder / "case.nc").read_text(), "earlier")
        data = self.load("case.incomplete.nc")
        self.assertEqual(data.status, "incomplete")
        self.assertGreater(data.sizes["time"], 60)
        exact = np.exp(-((data.time - 5e-9 - data.z / LIGHT) / 1e-9) ** 2) / 2
        self.assertLess(abs(data.voltage - exact).max(skipna=False), 5e-4)
        self.assertTrue(data.probe_voltage.isnull().all())

    def test_a_checkpoint_that_cannot_be_written_spares_the_one_before(self):
        self.write(ENDLESS + "snapshots: 0")
        self.stop(signal.SIGKILL, (self.folder / "state").exists, "--checkpoint", "state")
        before = (self.folder / "state").read_bytes()
        with subprocess.Popen(
                [TLINE, "run", "case.yaml", "--resume", "state", "-o", os.devnull], cwd=self.folder,
                stderr=subprocess.PIPE, text=True,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9999,) * 2)) as child:
            time.sleep(3 if SANITIZED else 1)
            child.terminate()
            self.assertIn("--resume state", child.communicate(timeout=60)[1])
        self.assertEqual((self.folder / "state").read_bytes(), before)
