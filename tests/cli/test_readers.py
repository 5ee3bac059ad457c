"""tline convert: every form of measurement, as instruments and spreadsheets write it."""
import json
import re
import unittest

import numpy as np

from support import DATA, LIGHT, PLAIN, CommandTest

# A T of resistors, which is not symmetric, and the same with a gain that makes it non-reciprocal.
Z = np.array([[70 + 10j, 30], [45 - 5j, 110]])


def scattering(z, reference=50):
    return (z - reference * np.eye(len(z))) @ np.linalg.inv(z + reference * np.eye(len(z)))


def pairs(values, form="RI"):
    values = np.ravel(values)
    size = {"RI": values.real, "MA": abs(values), "DB": 20 * np.log10(abs(values))}[form]
    other = values.imag if form == "RI" else np.degrees(np.angle(values))
    return " ".join(f"{a:.12g} {b:.12g}" for a, b in zip(size, other))


def hybrid(z):
    return np.array([[np.linalg.det(z), z[0, 1]], [-z[1, 0], 1]]) / z[1, 1]


def resaved(text):
    """The same table as people and spreadsheets may save it."""
    european = text.replace(",", ";").replace(".", ",")
    return [b"\xef\xbb\xbf" + text.encode(), text.encode("utf-16"), text.encode("utf-16-be"),
            text.replace("\n", "\r\n"), european, text.replace(",", "\t"),
            ("Messung am Kabel für Müller\n\n" + text.replace("\n", "\n\n")).encode("latin-1")]


class Touchstone(CommandTest):
    def assert_reads(self, text, expected, name="in.txt", frequencies=(1e6, 2e6)):
        frequency, found = self.network(self.write(text, name))
        np.testing.assert_allclose(frequency, frequencies)
        np.testing.assert_allclose(found, [expected] * len(frequencies), atol=1e-9)

    def test_each_parameter_in_each_form_and_version(self):
        normalised = {"S": scattering(Z), "Z": Z / 50, "Y": np.linalg.inv(Z / 50),
                      "H": hybrid(Z / 50), "G": np.linalg.inv(hybrid(Z / 50))}
        plain = {"S": scattering(Z), "Z": Z, "Y": np.linalg.inv(Z), "H": hybrid(Z),
                 "G": np.linalg.inv(hybrid(Z))}
        for (kind, matrix), form in zip(normalised.items(), ("RI", "MA", "DB", "MA", "RI")):
            with self.subTest(kind):
                row = pairs(matrix.T, form)
                self.assert_reads(f"# {form} r 50 {kind.lower()} mhz\n1 {row}\n2 {row}\n",
                                  scattering(Z))
                row = pairs(plain[kind], form)
                self.assert_reads(
                    f"[Version] 2.0\n# kHz {kind} {form}\n[Number of Ports] 2\n[Two-Port Data "
                    "Order] 12_21\n[Number of Frequencies] 2\n[Begin Information]\n[Any] thing\n"
                    f"[End Information]\n[Network Data]\n1000 {row}\n2000\n{row}\n[End]\nrest",
                    scattering(Z))

    def test_many_ports_wrap_and_write_back(self):
        s = np.random.default_rng(1).normal(size=(5, 5, 2)) @ [0.1, 0.1j]
        rows = "\n".join(f"{pairs(row[:4])} ! a remark\n{pairs(row[4])}" for row in s)
        self.assert_reads(f"# MHz S RI R 75\n1 {rows}\n2 {rows}\n", s)
        self.tline("convert", "in.txt", "-o", "out.s5p")
        lines = (self.folder / "out.s5p").read_text().splitlines()
        self.assertEqual((lines[1], max(len(line.split()) for line in lines[2:])),
                         ("# Hz S RI R 75", 9))
        np.testing.assert_allclose(self.network("out.s5p")[1][1], s, atol=1e-11)
        self.assertIn(".s5p", self.tline("convert", "in.txt", "-o", "out.s2p", status=2).stderr)
        self.tline("convert", "out.s5p", "-o", "out.s5p", status=2)

    def test_unequal_and_complex_references_become_50_ohm(self):
        def at(impedances):
            root = np.diag(np.sqrt(np.array(impedances, complex)))
            return pairs(scattering(np.linalg.inv(root) @ Z @ np.linalg.inv(root), 1).T)
        noted = "! Port Impedance 40 -3\n! 60 2\n"
        for text in (f"# MHz S RI R 25 75\n1 {at([25, 75])}\n2 {at([25, 75])}\n",
                     "[Version] 2.0\n# MHz RI\n[Number of Ports] 2\n[Two-Port Data Order] 21_12\n"
                     f"[Reference] 25\n75\n[Network Data]\n1 {at([25, 75])}\n2 {at([25, 75])}\n",
                     "# MHz S RI\n" + "".join(f"{f} {at([40 - 3j, 60 + 2j])}\n{noted}"
                                              for f in (1, 2))):
            self.assert_reads(text, scattering(Z))
            self.assertIn("renormalised", self.tline("convert", "in.txt").stderr)

    def test_half_matrices_and_mixed_modes(self):
        s = np.array([[0.1, 0.5j, 0.2], [0.5j, -0.3, 0.4], [0.2, 0.4, 0.25j]])
        head = "[Version] 2.0\n# MHz S RI\n[Number of Ports] 3\n"
        modes = np.array([[1, 0, -1], [0, np.sqrt(2), 0], [1, 0, 1]]) / np.sqrt(2)
        for keyword, values in (("[Matrix Format] Lower", s[np.tril_indices(3)]),
                                ("[Matrix Format] Upper", s[np.triu_indices(3)]),
                                ("[Mixed-Mode Order] D1,3 S2 C1,3", modes @ s @ modes.T)):
            self.assert_reads(f"{head}{keyword}\n[Network Data]\n1 {pairs(values)}\n", s,
                              frequencies=[1e6])

    def test_noise_defaults_and_other_spellings(self):
        row = pairs(scattering(Z).T, "MA")
        text = f"#\n0.001 {row}\n0.002 {row}\n"
        self.assert_reads(text + "0.001 .7 .6 69 .4\n0.003 .8 .5 60 .4\n", scattering(Z), "a.s2p")
        text = f"! Größe\n# MHz S MA R 50.0\n1.0 {row}\n2.0 {row}\n"
        for variant in [*resaved(text), text.replace(" ", ";"), text.replace(" ", "\u00a0")]:
            self.assert_reads(variant, scattering(Z))
        self.assert_reads("# MHZ S MA R 50\n1,0 0,5 90 1E-3 4\n2,0 0,5 90 1E-3 4\n", [[0.5j]],
                          "a.s1p")

    def test_a_first_row_is_never_noise(self):
        self.assertIn("a.s2p:2: ", self.tline("convert", self.write("# MHz\n-3 20\n", "a.s2p"),
                                              status=2).stderr)

    def test_faults_name_their_line(self):
        row = pairs(scattering(Z))
        two = "[Version] 2.0\n#\n[Number of Ports] 1\n"
        for text, message in [
                (f"# Hz RI\n1 {row}\n2 {row}\n3 0.1 0.2 0.3 0.4\n", ":4: .*cut short"),
                ("# Hz RI\n1 0.1 0.2\n", ":2: .*cut short"),
                (f"# Hz RI\n1 {row}\n2 0.1 0.2\n3 {row}\n", ":3: this frequency has 3"),
                (f"# Hz RI\n1 {row}\n3 {row}\n2 {row}\n", ":4: expected a frequency above 3"),
                (f"# Hz RI\n1 {row}\n2 nan {row[20:]}\n", ":3: .*'nan'"),
                (f"# Hz RI XY\n1 {row}\n", ":1: unexpected option 'XY'"),
                (f"# Hz RI R -5\n1 {row}\n", ":1: .*above zero"),
                (f"# Hz MHz RI\n1 {row}\n", ":1: unexpected option 'MHz'"),
                (f"1 {row}\n2 {row}\n", ":1: expected an option line"),
                ("# Hz RI\n", "without network data"),
                (two + "[Number of Frequencies] 3\n[Network Data]\n1 1 0\n", ":6: .*cut short"),
                (two + "[Reference] 50 75\n[Network Data]\n1 1 0\n", ":4: found 2 reference"),
                (two + "[Colour] red\n", ":4: unknown keyword"),
                (two.replace("#", "# H") + "[Network Data]\n1 1 0\n", ":2: H-parameters"),
                (two.replace("#", "# Z RI") + "[Network Data]\n1 -50 0\n", ":5: .*no finite")]:
            with self.subTest(message):
                self.assertRegex(self.tline("convert", self.write(text, "a.s2p"), status=2).stderr,
                                 message)


TIME = -2e-9 + 0.5e-9 * np.arange(24)
A, B = np.round(np.sin(np.arange(24)), 3) + 1.5, np.round(np.cos(np.arange(24)), 3)


def rows(pattern):
    return "".join(pattern.format(k=k, t=t, a=a, b=b) + "\n"
                   for k, (t, a, b) in enumerate(zip(TIME, A, B)))


def tektronix():
    settings = ["Record Length,2.4e+01", "Sample Interval,5.0e-10", ",", "Source,CH1",
                "Vertical Units,V", "Horizontal Units,s"]
    return "".join(
        f"{own},,{t:.12f},  {a:.5f},,{own.replace('CH1', 'CH2')},,{t:.12f},  {b:.5f},\n"
        for own, t, a, b in zip(settings + [","] * 24, TIME, A, B))


SCOPES = {
    "Rigol": "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-2.000000e-09,5.000000e-10\n"
             + rows("{k},{a:.3e},{b:.3e},"),
    "Rigol CSV": "CH1V,CH2V,t0 = -2e-09s, tInc = 5e-10s,\n" + rows("{a:+.3e},{b:+.3e},,"),
    "Tektronix": tektronix(),
    "Tektronix CSV": "Model,MSO2024\nFirmware Version,1.56\n\nRecord Length,24,\nSample Interval,"
                     "5e-10,\nTIME,CH1,CH2\n" + rows("{t:.4e},{a:.3f},{b:.3f}"),
    "Keysight": "x-axis,1,2\nsecond,Volt,Volt\n-2.5E-09,,\n" + rows("{t:+.4E},{a:+.3E},{b:+.3E}"),
    "Siglent": "Record Length,Analog:24\nHorizontal Units,us,,,\nSoftware Version,1.3,,,\n"
               "Source,CH1,CH2\nSecond,Volt,Volt\n" + rows(" {t:.11f},{a:.5f},{b:.5f}"),
    "columns": ",time,CH1 (mV),note,CH2\n" + rows("{k},{t:.4e},{a:.3f}e3,fine,{b:.3f}")}

SAMPLES = np.round(np.sin(np.arange(30) / 99) - 0.02, 4)
HEADER = [4, 0.5, 30, 1.4, 2.9, 0.15, 0.085, 1.74, 0]
LIST = "".join(f"{x}\n" for x in [*HEADER, *SAMPLES])
READING = ",".join(map(str, [*HEADER, *SAMPLES]))
LOGGER = ("TOA5,site,CR1000,1,2,3,4,5,6,7\nTIMESTAMP,RECORD,Mux," + ",".join(
    f"WavePT({k})" for k in range(1, 40)) + "\nTS,RN\n"
    + "".join(f'"2026-05-01 1{k}:00",{k},1001,{READING}\n' for k in range(3)))
TRASE = ("Handi-TRASE Export File\nReading Number, Reading Type, K Value, Interval Time (ps), "
         "Probe Length (cm), Comment, Number of Waveform Points,1,2,3,4\n"
         '7,Moisture Reading,4.5,10,8,"wet, cold",4,1700,1710,900,3000\n'
         "6,Zero Test,-1,60,8,,4,1,2,3,4\n")


class Traces(CommandTest):
    def table(self, text, *words):
        summary = self.summary("convert", self.write(text, "in.txt"), "-o", "out.csv", *words)
        lines = (self.folder / "out.csv").read_text().splitlines()
        return summary, lines[0], np.loadtxt(lines[1:], delimiter=",").T

    def test_oscilloscopes(self):
        for maker, text in SCOPES.items():
            for k, variant in enumerate([text, *resaved(text)]):
                with self.subTest(maker=maker, variant=k):
                    summary, headings, table = self.table(variant)
                    self.assertIn(maker, summary["format"])
                    self.assertEqual(summary["warnings"], [])
                    self.assertRegex(headings, "^time,CH1V?,CH2V?$")
                    np.testing.assert_allclose(table, [TIME, A, B], 1e-9, 1e-20)

    def test_campbell(self):
        time = np.arange(30) * 2 * 2.9 / (29 * LIGHT * 0.5)
        for text, count in (LIST, 1), (LIST.replace("1.74\n0\n", ""), 1), (LOGGER, 3), (READING, 1):
            for k, variant in enumerate([text, *resaved(text)]):
                with self.subTest(text=text[:20], variant=k):
                    np.testing.assert_allclose(self.table(variant)[2], [time] + [SAMPLES] * count)
        self.assertIn("reflection 2026-05-01 11:00", self.table(LOGGER, "--trace", 2)[1])
        summary = self.table(LOGGER.replace("-0.02,", "NAN,", 1))[0]
        self.assertEqual(len(summary["traces"]), 2)
        self.assertIn(":4: ", summary["warnings"][0])

    def test_handi_trase_has_round_trips(self):
        for variant in TRASE, *resaved(TRASE):
            summary, headings, table = self.table(variant)
            self.assertEqual(headings, "time,counts 7")
            np.testing.assert_allclose(table, [np.arange(4) * 20e-12, [1700, 1710, 900, 3000]])
            self.assertIn("'6' has other times", summary["warnings"][0])
        np.testing.assert_allclose(self.table(TRASE, "--trace", 6)[2][0, 1], 120e-12)

    def test_netcdf_gives_the_run_s_own_csv(self):
        self.tline("run", self.write(PLAIN), "--csv", "run.csv")
        self.tline("convert", "case.nc", "-o", "out.csv")
        self.assertEqual(*((self.folder / name).read_text() for name in ("run.csv", "out.csv")))
        self.tline("run", "case.yaml", "--snapshots", 0)
        whole = (self.folder / "case.nc").read_bytes()
        for size in 100, len(whole) // 2:
            self.assertIn("whole result",
                          self.tline("convert", self.write(whole[:size], "cut"), status=2).stderr)

    def test_a_name_cannot_become_a_formula(self):
        self.assertEqual(self.table("time,=cmd|x\n0,1\n1e-9,2\n")[1], "time,'=cmd|x")

    def test_a_case_can_take_its_source_from_an_instrument(self):
        case = PLAIN.replace("gaussian: {center: 5 ns, width: 1 ns}",
                             "file: {path: in.txt, column: CH2, delay: 3 ns}")
        self.write(SCOPES["Rigol"], "in.txt")
        records = self.records(self.write(case + "samples: {step: 0.5 ns}\n"), "--method", "fft")
        np.testing.assert_allclose(records["v_input"][2:26], B / 2, atol=1e-3)

    def test_what_is_cut_short_or_in_doubt_names_its_line(self):
        for text, message, status in [
                (LIST[:LIST.rindex("\n", 0, -1)], ":38: .*cut short", 2),
                ("\n".join(LIST.splitlines()[:-2]), ":37: .*cut short", 2),
                ("\n".join(LIST.splitlines()[:20]), ":20: .*cut short", 2),
                (LIST.replace("-0.02\n", "-0.02\nx\n"), ":11: expected one number", 2),
                (LOGGER[:-60], ":6: .*cut short", 2), (TRASE[:-5], ":4: .*cut short", 2),
                (TRASE.replace("1710", '"1,710"'), ":3: .*thousands", 2),
                (SCOPES["Rigol"][:-12], ":26: column 3", 2),
                (SCOPES["Rigol"].replace("5.000000e-10", ""), ":2: .*a step", 2),
                (SCOPES["Keysight"].replace(".", ","), ":4: .*semicolons", 2),
                (SCOPES["Keysight"][:-5], ":27: .*cut short", 0),
                (SCOPES["Siglent"].replace(":24", ":99"), ":29: .*line 1 states 99", 0),
                ("t,v\n0,1\n2,2\n1,3\n", ":4: expected a time later", 2),
                ("frequency,re,im\n1,0,0\n2,0,0\n", ":1: .*Touchstone", 2),
                ("0.1\n0.2\n0.3\n", ":1: found no rows", 2), ("", ":1: the file is empty", 2)]:
            with self.subTest(message):
                done = self.tline("convert", self.write(text, "in.txt"), status=status)
                self.assertRegex(done.stderr, "in.txt" + message)


@unittest.skipUnless(DATA.exists(), "the instruments' own files are not here")
class RealFiles(CommandTest):
    def test_every_one_is_read(self):
        paths = [path for path in DATA.glob("*/**/*.*") if "computed" not in path.name]
        self.assertGreater(len(paths), 45)
        for path in paths:
            with self.subTest(path.name):
                self.tline("convert", path, "-o", "out.csv")

    def test_networks_agree_with_scikit_rf(self):
        files = json.loads((DATA / "touchstone_values.json").read_text())["files"]
        for name, known in files.items():
            if "error" in known:
                continue
            frequency, found = self.network(DATA / name)
            self.assertEqual(len(frequency), known["points"])
            own = np.array(known["z0_first"]) @ [1, 1j]
            for sample in known["samples"][:1 if own.imag.any() else None]:
                s = np.array(sample["s_re"]) + 1j * np.array(sample["s_im"])
                if len(set(own)) > 1:
                    root, unit = np.diag(np.sqrt(own)), np.eye(len(own))
                    voltage, current = root @ (unit + s), np.linalg.inv(root) @ (unit - s)
                    s = (voltage - 50 * current) @ np.linalg.inv(voltage + 50 * current)
                np.testing.assert_allclose(frequency[sample["index"]], sample["f_hz"], 1e-12)
                np.testing.assert_allclose(found[sample["index"]], s, atol=1e-9, err_msg=name)

    def test_those_that_it_refuses_have_their_first_numbers(self):
        for name in "touchstone/picovna.s1p", "touchstone/picovna_comma_decimals.s1p", \
                    "cables/lecroy_cable.s2p":
            text = (DATA / name).read_text().replace(",", ".")
            f, size, angle = map(float, re.search(r"^\d.*", text, re.M).group().split()[:3])
            frequency, found = self.network(DATA / name)
            np.testing.assert_allclose([frequency[0], found[0, 0, 0]],
                                       [1e6 * f, size * np.exp(1j * np.radians(angle))], 1e-9)
