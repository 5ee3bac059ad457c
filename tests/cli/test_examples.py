"""The examples against records from another program, and against a measurement."""
import csv
import math
import unittest

import numpy as np

from support import EXAMPLES, EXPECTED, ROOT, SANITIZED, CommandTest, read_table

MEASURED_WATER = ROOT.parent / "shared/data/tdr/tdr100_bittelli/water.dat"


def largest_error(records, expected):
    """In the tolerance's measure. expected holds every fifth sample."""
    worst = 0
    for kind in "vi":
        names = [name for name in expected.dtype.names if name.startswith(kind + "_")]
        floor = 1e-3 * max((np.abs(expected[name]).max() for name in names), default=0)
        for name in names:
            peak = max(np.abs(expected[name]).max(), floor)
            worst = np.maximum(worst, np.abs(records[name][::5] - expected[name]).max() / peak)
    return worst


class Examples(CommandTest):
    def test_records_meet_the_tolerance(self):
        tables = sorted(set(EXPECTED.glob("*.csv")) - {EXPECTED / "centroids.csv"})
        self.assertTrue(tables)
        for table in tables:
            expected = read_table(table)
            for method in "fdtd", "fft":
                for tolerance in (1e-3,) if SANITIZED else (1e-3, 1e-4):
                    with self.subTest(case=table.stem, method=method, tolerance=tolerance):
                        summary = self.summary(
                            "run", EXAMPLES / f"{table.stem}.yaml", "--method", method,
                            "--tolerance", tolerance, "--samples", 2001, "--snapshots", 0,
                            "--csv", "out.csv")
                        records = read_table(self.folder / "out.csv")
                        np.testing.assert_allclose(records["time"][::5], expected["time"], 1e-6)
                        error = largest_error(records, expected)
                        print(f"{table.stem}, {method}, tolerance {tolerance}: {error:.1e}")
                        self.assertLessEqual(error, tolerance)
                        self.assertLessEqual(summary["error_estimate"], tolerance)

    def test_centroids_are_within_a_thousandth(self):
        with open(EXPECTED / "centroids.csv") as table:
            rows = list(csv.DictReader(table))
        for case in sorted({row["case"] for row in rows}):
            for method in "fdtd", "fft":
                probes = self.summary("run", EXAMPLES / f"{case}.yaml", "--method", method,
                                      "--snapshots", 0)["probes"]
                for row in (row for row in rows if row["case"] == case):
                    with self.subTest(case=case, method=method, probe=row["probe"]):
                        probe = probes[row["probe"]]
                        np.testing.assert_allclose(
                            [probe["energy"], probe["centroid_time"]],
                            [float(row["energy_J"]), float(row["centroid_time_s"])], 1e-3)

    def test_every_example_passes_check_without_warnings(self):
        for case in sorted(EXAMPLES.glob("*.yaml")):
            with self.subTest(case=case.name):
                words = ("run", "--tolerance", 0.01) if case.stem == "arrester" else ("check",)
                self.assertEqual(self.tline(*words, case).stderr, "")

    @unittest.skipUnless(MEASURED_WATER.exists(), "the measured TDR trace is not here")
    def test_water_follows_the_measured_trace(self):
        """A Campbell TDR100 trace by M. Bittelli and F. Tomei: nine header values, then samples
        80.06 ps apart. The instrument has a gain of 0.949 and a baseline of -0.017."""
        measured = np.loadtxt(MEASURED_WATER)[9:]
        case = (EXAMPLES / "tdr-water.yaml").read_text() + "samples: {step: 80.06 ps}\n"
        records = self.records(self.write(case))[:len(measured)]
        width = 488e-12 / 1.8123876
        source = np.array([math.erfc((2.599e-9 - t) / width) / 2 for t in records["time"]])
        model = 0.949 * (2 * records["v_input"] - source) - 0.017
        rms = np.sqrt(np.mean((model - measured) ** 2))
        print(f"rms difference from the measured trace: {rms:.4f}")
        self.assertLess(rms, 0.01)
