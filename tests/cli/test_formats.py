"""The files that each version of the formats stored must open whole, and still be right."""
import shutil

import numpy as np
import xarray

from support import LIGHT, ROOT, SANITIZED, CommandTest, read_table, step_response


def at_input(s, load):
    """V at the start over the source's, for formats/1/case.yaml."""
    index = np.sqrt(3 + 2 / (1 + s * 2e-9))
    impedance = load
    for own, delay, shunt in (120 / index, 0.2 * index / LIGHT, 2e-12), (75, 0.5 / LIGHT, 0):
        tanh = np.tanh(s * delay)
        impedance = 1 / ((own + impedance * tanh) / own / (impedance + own * tanh) + s * shunt)
    return impedance / (impedance + 50)


class Version1(CommandTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "tests/formats/1", self.folder, dirs_exist_ok=True)

    def assert_right(self, voltage, load=200):
        exact = step_response(lambda s: at_input(s, load), 201, 0.1e-9, 3e-9, 1e-9)
        stride = 200 // (len(voltage) - 1)
        np.testing.assert_allclose(voltage, exact[::stride], 0, 1e-3 * max(exact))

    def test_the_case_runs_by_both_methods(self):
        for method in "fdtd", "fft":
            self.assert_right(self.records("case.yaml", "--method", method)["v_input"])

    def test_the_result_is_read_and_drawn(self):
        self.tline("convert", "result.nc", "-o", "stored.csv")
        self.assert_right(read_table(self.folder / "stored.csv")["v_input"])
        if not SANITIZED:
            self.assertEqual(self.tline("plot", "result.nc").stderr, "")
            self.tline("plot", "sweep.nc")
            self.assertLess({"result.png", "sweep.png"}, set(self.files()))

    def test_a_new_result_holds_all_that_the_stored_one_does(self):
        self.tline("run", "case.yaml")
        stored, new = (xarray.load_dataset(self.folder / name) for name in ("result.nc", "case.nc"))
        self.assertEqual(stored.format_version, 1)
        self.assertLessEqual(set(stored.attrs), set(new.attrs))
        for name, variable in stored.variables.items():
            self.assertEqual((new[name].dims, new[name].attrs.get("units")),
                             (variable.dims, variable.attrs.get("units")))

    def test_the_sweep_is_taken_up(self):
        summary = self.summary("sweep", "case.yaml", "--vary", "end=100ohm:300ohm:3", "-o",
                               "sweep.nc")
        self.assertGreater(summary["resumed"], 0)
        sweep = xarray.load_dataset(self.folder / "sweep.nc")
        for voltage, load in zip(sweep.probe_voltage.sel(probe="input"), (100, 200, 300)):
            self.assert_right(voltage, load)

    def test_the_checkpoint_leads_to_the_right_answer(self):
        records = self.records("case.yaml", "--kernel", "baseline", "--resume", "checkpoint")
        self.assert_right(records["v_input"])
        self.assert_right(xarray.load_dataset(self.folder / "case.nc").voltage[:, 0])
