"""tline dispersion and tline list, and through them the models' figures."""
import math

import numpy as np

from support import EXAMPLES, CommandTest, read_table

LIGHT = 299792458.0
ETA = 376.730313668

# dB/100 m at these MHz, from the RFS datasheets of RG58-50JF and RG213-50JF.
DATASHEET_MHZ = [1, 5, 10, 50, 100, 200, 400, 700, 900, 1000, 1500, 2000, 2400]
DATASHEETS = {"rg58": [1.6, 3.4, 4.8, 10.9, 15.6, 24.0, 34.0, 49.0, 57.0, 61.0, 80.4, 100, 116],
              "rg213": [0.6, 1.5, 2.0, 4.6, 6.8, 10.2, 14.5, 20.2, 24.5, 25.8, 33.7, 42.1, 45.3]}


class Dispersion(CommandTest):
    def rows(self, section, *frequencies):
        case = self.write(f"line: [{{length: 1 m, {section}}}]")
        self.tline("dispersion", case, "--at", ",".join(map(str, frequencies)), "-o", "out.csv")
        return np.atleast_1d(read_table(self.folder / "out.csv"))

    def permittivity(self, material, frequency):
        row = self.rows(f"tem: {{z_air: 100, dielectric: {material}}}", frequency)[0]
        return (100 / complex(row["z0_re"], row["z0_im"])) ** 2

    def test_a_lossy_line_has_its_closed_form_in_every_column(self):
        frequency = np.array([50, 1e5, 1e9])
        rows = self.rows("rlgc: {r: 2, l: 250 nH/m, g: 1e-5, c: 100 pF/m}", "50Hz", "100 kHz", 1e9)
        z, y = 2 + 2j * np.pi * frequency * 250e-9, 1e-5 + 2j * np.pi * frequency * 100e-12
        gamma, z0, omega = np.sqrt(z * y), np.sqrt(z / y), 2 * np.pi * frequency
        expected = {"frequency": frequency, "z0_re": z0.real, "z0_im": z0.imag, "alpha": gamma.real,
                    "beta": gamma.imag, "db_per_m": 20 * np.log10(np.exp(gamma.real)),
                    "eps_eff": (LIGHT * gamma.imag / omega) ** 2,
                    "phase_velocity": omega / gamma.imag,
                    "group_velocity": 2 / (250e-9 / z0 + 100e-12 * z0).real}
        self.assertEqual(list(rows.dtype.names), list(expected))
        for name, values in expected.items():
            np.testing.assert_allclose(rows[name], values, 1e-7, err_msg=name)

    def test_lossless_cross_sections_have_their_impedances(self):
        for section, z0 in [
                ("ideal: {z0: 75, velocity_factor: 0.5}", 75),
                ("coax: {inner_diameter: 1 mm, outer_diameter: 3 mm, dielectric: 4}",
                 ETA / (4 * math.pi) * math.log(3)),
                ("two_wire: {diameter: 1 mm, spacing: 2 mm, dielectric: 4}",
                 ETA / (2 * math.pi) * math.acosh(2))]:
            row = self.rows(section, 1e6)[0]
            np.testing.assert_allclose(
                [row["z0_re"], row["phase_velocity"], row["group_velocity"], row["alpha"]],
                [z0, LIGHT / 2, LIGHT / 2, 0], 1e-8)

    def test_cables_are_within_six_percent_of_their_datasheets(self):
        for name, losses in DATASHEETS.items():
            rows = self.rows(f"cable: {name}", *(f"{f}MHz" for f in DATASHEET_MHZ))
            misfit = np.abs(100 * rows["db_per_m"] / losses - 1).max()
            print(f"{name}: within {100 * misfit:.1f} %")
            self.assertLess(misfit, 0.06)
            np.testing.assert_allclose(rows["z0_re"][4:], 50, 0.01)
            np.testing.assert_allclose(rows["phase_velocity"][4:], 0.66 * LIGHT, 0.01)
            reported = self.summary("dispersion", "case.yaml")["tables"][0]
            self.assertEqual(reported["name"], name)
            self.assertAlmostEqual(reported["misfit"], misfit, 6)

    def test_materials_have_their_published_figures(self):
        for material, frequency, eps, tolerance in [
                ("{eps: 4.4, loss_tangent: 0.02, at: 1 GHz}", 1e9, 4.4 - 0.088j, 1e-9),
                ("{eps: 3.5, loss_tangent: 0.003, at: 50 Hz, down_to: 1 Hz}", 50, 3.5 - 0.0105j,
                 1e-9),
                ("{water: 20 degC}", 1, 80.21, 1e-4),
                ("{water: 68 degF}", 1 / (2 * math.pi * 9.47e-12), 5.22 + 74.99 / (1 + 1j), 1e-3),
                ("{water: 293.15 K, conductivity: 1 mS/m}", 1e6, 80.21 - 17.98j, 1e-3),
                ("Methanol", 1, 32.5, 1e-6),
                ("dry loam", 1, 7.51, 1e-4),
                ("{eps_inf: 2, eps_static: 12, tau: 1 ns, alpha: 0.5}", 1e9 / (2 * math.pi),
                 2 + 10 / (1 + 1j ** 0.5), 1e-9)]:
            with self.subTest(material):
                np.testing.assert_allclose(self.permittivity(material, frequency), eps, tolerance)

    def test_every_listed_name_can_be_used(self):
        forms = {"material": "tem: {{z_air: 100, dielectric: {}}}", "cable": "cable: {}",
                 "conductor": "two_wire: {{diameter: 1 mm, spacing: 2 mm, dielectric: 1, "
                              "conductor: {}}}"}
        entries = self.summary("list")
        items = [f"{{length: 1, {forms[entry['kind']].format(name)}}}"
                 for name, entry in entries.items()]
        case = self.write(f"line: [{', '.join(items)}]")
        table = self.summary("dispersion", case, "--segment", 1)
        self.assertEqual(table["warnings"], [])
        self.assertLess(max(fit["misfit"] for fit in table["tables"]), 0.06)
        self.assertTrue(all(entry["source"] for entry in entries.values()))
        self.assertIn("rg213", self.tline("list", "cables").stdout)
        self.assertNotIn("copper", self.tline("list", "cables").stdout)

    def test_segments_are_chosen_by_number_or_name(self):
        case = EXAMPLES / "tdr-water.yaml"
        self.assertEqual(self.summary("dispersion", case, "--segment", "rods"),
                         self.summary("dispersion", case, "--segment", 2))
        sweep = self.summary("dispersion", case, "--segment", 1, "--from", "1kHz", "--to", "1MHz",
                             "--points", 4)
        np.testing.assert_allclose([row["frequency"] for row in sweep["rows"]],
                                   [1e3, 1e4, 1e5, 1e6])
        for words, cause in [([], "2 segments"), (["--segment", 3], "from 1 to 2"),
                             (["--segment", "rod"], "did you mean 'rods'"),
                             (["--segment", 1, "--at", "1 ns"], "wrong dimension"),
                             (["--segment", 1, "--at", "1e6,-1"], "more than zero"),
                             (["--segment", 1, "--from", "1GHz", "--to", "1MHz"], "rises")]:
            self.assertIn(cause, self.tline("dispersion", case, *words, status=2).stderr)

    def test_a_model_outside_its_range_is_warned_of(self):
        """TE11 starts near c / (pi (a + b) sqrt(eps)), which is 1.59 GHz."""
        line = "line: [{length: 1, coax: {inner_diameter: 2 cm, outer_diameter: 6 cm, " \
               "dielectric: 2.25}}]\nload: open\n"
        for width, count in ("100 ps", 1), ("1 ns", 0):
            case = self.write(line + f"source: {{gaussian: {{center: 5 ns, width: {width}}}}}")
            warnings = self.summary("run", case)["warnings"]
            self.assertEqual(["1.59 GHz" in text and "TE11" in text for text in warnings],
                             [True] * count)
        self.assertIn("TE11", self.tline("dispersion", case, "--at", "2GHz").stderr)
        self.assertEqual(self.tline("dispersion", case).stderr, "")
