"""tline plot: the numbers that it draws, the text that it keeps, and what it refuses."""
import os
import sys
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
from PIL import Image

from support import EXAMPLES, LIGHT, PLAIN, ROOT, CommandTest, layered_s11, touchstone

sys.path.insert(0, str(ROOT / "scripts"))
from tline_plot import (  # noqa: E402
    centroids, dispersion, fields, pages, records, results, style)

FITS = EXAMPLES / "fits"
LAYERED = PLAIN.replace("  - {length: 2 m, ideal: {z0: 50 ohm}}\n", """\
  - {name: lead, length: 0.5 m, ideal: {z0: 50 ohm}}
  - shunt: {c: 1 pF}
  - {length: 1.5 m, ideal: {z0: 75 ohm}}
""")


def view_of(run, quantity="voltage"):
    style.apply()
    return pages.View("", run.probes, quantity, None, (0, run.time[-1]))


def foot_of(figure):
    return " ".join(text.get_text() for text in figure.texts).replace("\n", " ")


class PlotTest(CommandTest):
    def result(self, text, *words):
        self.tline("run", self.write(text), "-o", "out.nc", *words)
        return results.read(self.folder / "out.nc")

    def words_in(self, *words):
        self.assertEqual(self.tline("plot", *words, "-o", "out.svg").stderr, "")
        texts = ElementTree.parse(self.folder / "out.svg").iter("{http://www.w3.org/2000/svg}text")
        return ["".join(text.itertext()) for text in texts]


class Numbers(PlotTest):
    def test_spectra_of_a_pulse_and_a_step_have_their_closed_forms(self):
        time = np.linspace(0, 20e-9, 2001)
        pulse = np.exp(-((time - 5e-9) / 1e-9) ** 2)
        frequency, found = records.spectrum(time, pulse)
        exact = np.sqrt(np.pi) * 1e-9 * np.exp(-(np.pi * frequency * 1e-9) ** 2
                                               - 2j * np.pi * frequency * 5e-9)
        np.testing.assert_allclose(found, exact, 0, 1e-15)
        step = (pulse.cumsum() - pulse / 2) * time[1]
        low = frequency < 3e8
        np.testing.assert_allclose(records.spectrum(time, step)[1][low],
                                   (exact / (2j * np.pi * frequency))[low], 1e-4)

    def test_a_spectrum_that_would_mislead_is_flagged(self):
        time = np.linspace(0, 20, 2001)
        pulse = np.exp(-(time - 5) ** 2)
        for record, caveat in [(pulse, ""), (np.tanh(time), ""), (np.sin(time), " (cut off)"),
                               (pulse[::100], " (too few samples)")]:
            self.assertEqual(records.spectrum_caveat(record, 1), caveat)

    def test_a_table_from_a_spreadsheet_is_read(self):
        text = "My run\r\n\r\nV_Far;note;Time;I_Far\r\n0;a;0;0\r\n;;;\r\n1,5;b;1e-9;0,03\r\n"
        run = results.read(self.folder / self.write(text.encode("utf-16"), "out.csv"))
        far = run.probe("Far")
        np.testing.assert_array_equal([run.time, far.voltage, far.current],
                                      [[0, 1e-9], [0, 1.5], [0, 0.03]])

    def test_thinning_loses_no_spike(self):
        values = np.zeros(1000003)
        values[[123457, 777777]] = 2, -1
        x, y = records.thinned(np.arange(len(values)), values)
        self.assertLess(len(x), 7000)
        self.assertEqual([x[y.argmax()], x[y.argmin()], x[-1]], [123457, 777777, 1000002])
        np.testing.assert_array_equal(fields.extremes(values, 400000, 0), [2, -1, 0])

    def test_the_lattice_has_the_wave_and_the_layers_in_their_places(self):
        run = self.result(LAYERED)
        self.assertEqual(run.items, [results.Item("segment", "lead", 0),
                                     results.Item("shunt", "", 0.5),
                                     results.Item("segment", "", 0.5)])
        axes = pages.spacetime(run, view_of(run)).axes[0]
        values, (_, _, first, last) = axes.images[0].get_array(), axes.images[0].get_extent()
        arrival = first + (values[:, -1].argmax() + 0.5) / len(values) * (last - first)
        self.assertAlmostEqual(arrival, 5e-9 + 2 / LIGHT, delta=0.06e-9)
        solid, dashed = ([line[0, 0] for line in each.get_segments()] for each in axes.collections)
        self.assertEqual((solid, dashed), ([], [0.5]))

    def test_the_path_between_probes_is_drawn_only_from_enough_frames(self):
        run = self.result(PLAIN)
        z, time, _ = centroids.path_between_probes(run, centroids.path_of(run.probes))
        np.testing.assert_allclose(time, 5e-9 + z / LIGHT, 1e-3)
        run = self.result(PLAIN, "--snapshots", 21)
        self.assertIsNone(centroids.path_between_probes(run, centroids.path_of(run.probes)))

    def test_the_marks_of_layers_leave_the_axes_to_the_data(self):
        run = self.result(LAYERED, "--snapshots", 8)
        self.assertLess(pages.centroid(run, view_of(run)).axes[0].get_ylim()[1], 20e-9)
        figure = style.new_figure(3, 2)
        fields.animate(figure, figure.subplots(), None, run, "current", [("", 1)], (0, 20e-9))
        self.assertLess(figure.axes[0].get_ylim()[1], 0.02)

    def test_too_few_samples_are_told_from_too_few_snapshots(self):
        run = self.result(PLAIN, "--samples", 4)
        figure = pages.overview(run, view_of(run))
        self.assertIn("more --samples", foot_of(figure))
        self.assertNotIn("--snapshots", foot_of(figure))
        self.assertEqual(figure.axes[0].lines[0].get_marker(), "o")
        self.assertGreater(figure.axes[0].get_ylim()[1], 0.5)
        run = self.result(PLAIN, "--snapshots", 8)
        foot = foot_of(pages.overview(run, view_of(run)))
        self.assertIn("more --snapshots", foot)
        self.assertNotIn("--samples", foot)

    def test_a_sparse_and_a_dense_run_compare_alike_in_either_order(self):
        dense = self.result(PLAIN, "--snapshots", 0)
        sparse = self.result(PLAIN, "--snapshots", 0, "--samples", 3, "--method", "fft")
        for quantity in "voltage", "current":
            found = [pages.compare(*runs, view_of(runs[0], quantity)).axes[1].lines[1].get_ydata()
                     for runs in ((dense, sparse), (sparse, dense))]
            self.assertLess(np.abs(found).max(), 1e-3)
            np.testing.assert_allclose(found[0], -found[1], 0.01, 1e-12)
            error = dense.probes[1].record(quantity)[::1000] - sparse.probes[1].record(quantity)
            scale = np.abs(dense.probes[1].record(quantity)[::1000]).max()
            np.testing.assert_allclose(found[0], error / scale, 0.01, 1e-9)

    def test_the_impedances_of_two_modes_are_drawn_apart(self):
        for band in [], ["--from", "1GHz", "--to", "10GHz"]:
            self.tline("dispersion", EXAMPLES / "coupled-pair.yaml", "--set", "gap=1mm", *band,
                       "-o", "modes.csv")
            figure = style.new_figure(12, 6.5)
            dispersion.draw_dispersion(figure, results.read(self.folder / "modes.csv"))
            gaps = []  # between 51.5 and 49.5 ohm, as shares of a panel's height
            for axes in figure.axes:
                low, high = axes.get_ylim()
                if axes.get_ylabel() == "impedance" and low < 49.5 and high > 51.5:
                    ends = axes.yaxis.get_transform().transform([low, 49.5, 51.5, high])
                    gaps.append((ends[2] - ends[1]) / (ends[3] - ends[0]))
            self.assertGreater(max(gaps), 0.08, band)

    def test_many_probes_are_all_named_beside_the_panels(self):
        run = self.result(PLAIN + "probes:\n" + "".join(f"  p{k}: {k}0 cm\n" for k in range(1, 16)))
        for figure in pages.overview(run, view_of(run)), pages.compare(run, run, view_of(run)):
            legend, = figure.legends
            self.assertLessEqual({probe.name for probe in run.probes},
                                 {text.get_text().split(",")[0] for text in legend.get_texts()})
            self.assertIsNone(figure.axes[0].get_legend())

    def test_gated_probes_at_one_place_are_both_shown_and_explained(self):
        run = self.result(PLAIN.replace("load: 50 ohm", "load: 100 ohm").replace("20 ns", "30 ns")
                          + "probes: {a: {at: start, gate: [0, 28 ns]}, b: start}\n")
        figure = pages.overview(run, view_of(run))
        spoilt = replace(run.probes[0], forward=results.Centroid("echoes"))
        self.assertIn("narrow it", centroids.why_no_path([spoilt]))
        self.assertEqual([line.is_dashed() for line in figure.axes[0].lines[:2]], [False, True])
        self.assertIn("gate for the centroid",
                      [text.get_text() for text in figure.axes[0].get_legend().get_texts()])

    def test_a_probe_that_nothing_reaches_has_no_spectrum(self):
        for method in "fdtd", "fft":
            run = self.result(PLAIN.replace("2 m", "9 m"), "--method", method, "--snapshots", 0)
            axes = pages.spectra(run, replace(view_of(run), probes=run.probes[1:])).axes[0]
            self.assertEqual(len(axes.lines), 0)
            self.assertIn("no signal", axes.get_legend().get_texts()[0].get_text())

    def test_the_foot_says_why_a_curve_or_a_panel_is_missing(self):
        for frames, words in (200, "not the forward wave"), (1, "the run has 1"):
            run = self.result(LAYERED, "--snapshots", frames)
            self.assertIn(words, foot_of(pages.overview(run, view_of(run))))


class Pictures(PlotTest):
    def test_each_kind_names_its_axes_in_engineering_units(self):
        self.result(PLAIN)
        for kind, expected in [("overview", {"time, ns", "voltage, V", "distance, m", "100 MHz"}),
                               ("waveforms", {"current, mA", "energy centroid"}),
                               ("centroid", {"centroid velocity, m/µs", "centroid time, ns"}),
                               ("compare", {"FDTD", "FFT", "difference / peak"}),
                               ("dispersion", {"impedance, Ω", "Attenuation: none"})]:
            self.assertLessEqual(expected, set(self.words_in("out.nc", "--kind", kind)), kind)

    def test_the_users_text_stays_text(self):
        title = r"$5 a_b $\frac & <b> 100% Ω"
        case = self.write(LAYERED.replace("lead", "$x^$") + f"title: '{title}'\n"
                          "probes: {_hidden: start, $a$: end}\n", "-odd name.yaml")
        self.write("text.usetex: True\n", "matplotlibrc")
        self.assertLessEqual({title, "_hidden, 0 m", "$a$, 2 m", "$x^$"},
                             set(self.words_in("./" + case, "--threads", 1, "--samples", 500)))

    def test_the_formats_are_what_their_names_say(self):
        self.result(PLAIN, "--snapshots", 30)
        self.tline("plot", "out.nc", "-o", "out.pdf", "--kind", "spectra")
        self.assertEqual((self.folder / "out.pdf").read_bytes()[:5], b"%PDF-")
        self.tline("plot", "out.nc", "-o", "out.gif")
        with Image.open(self.folder / "out.gif") as film:
            self.assertEqual(film.n_frames, 30)
        self.assertEqual(self.tline("plot", "out.nc").stdout, "Wrote out.png\n")
        with Image.open(self.folder / "out.png") as picture:
            self.assertEqual(picture.format, "PNG")

    def test_tables_several_conductors_and_two_results_are_drawn(self):
        case = EXAMPLES / "crosstalk.yaml"
        self.tline("run", case, "--csv", "fdtd.csv")
        self.tline("run", case, "-o", "fft.nc", "--method", "fft", "--snapshots", 0)
        self.tline("dispersion", case, "-o", "modes.csv")
        self.assertIn("Along conductor 3", self.words_in("crosstalk.nc", "--kind", "spacetime"))
        self.assertIn("near", self.words_in("fdtd.csv"))
        self.assertIn("mode 3", self.words_in("modes.csv"))
        self.assertIn("FFT", self.words_in("fft.nc", "crosstalk.nc"))

    def test_a_tapers_dispersion_has_its_title_and_says_where_it_holds(self):
        case = self.write(LAYERED.replace("75 ohm", "{from: 50 ohm, to: 75 ohm}") + "title: Horn\n")
        self.tline("plot", case, "--kind", "dispersion", "--segment", 2, "-o", "out.svg")
        for words in "Horn, segment 2", "at its middle":
            self.assertIn(words, (self.folder / "out.svg").read_text())

    def test_a_missed_tolerance_is_on_the_picture(self):
        self.result(PLAIN.replace("2 m", "2.1 m") + "grid: {time_step: 600 ps}\n")
        self.assertIn("is not met", " ".join(self.words_in("out.nc", "--kind", "waveforms")))

    def test_bad_requests_exit_2_and_keep_an_earlier_picture(self):
        self.result(PLAIN.replace("20 ns", "11 ns"), "--snapshots", 0)
        self.write((self.folder / "out.nc").read_bytes()[:-100], "short.nc")
        self.write("time,v_a,i_a\n0,0,0\n1,x,0\n", "bad.csv")
        self.write("earlier", "out.png")
        for words, message in [(["none.nc"], "none.nc: cannot open"),
                               (["short.nc"], "cut short"),
                               (["bad.csv"], "bad.csv:3: v_a: expected a number, not 'x'"),
                               (["out.nc", "--kind", "spectrum"], "did you mean 'spectra'"),
                               (["out.nc", "--kind", "spacetime"], "two or more snapshots"),
                               (["out.nc", "--kind", "centroid"], "centroid at two places"),
                               (["out.nc", "--probes", "far"], "expected one of input, output"),
                               (["out.nc", "--from", "1 s"], "leave nothing"),
                               (["out.nc", "--set", "a=1"], "draw the case file instead"),
                               (["out.nc", "-o", "out.jpg"], "ends in .png")]:
            self.assertIn(message, self.tline("plot", "-o", "out.png", *words, status=2).stderr)
        self.assertEqual((self.folder / "out.png").read_text(), "earlier")


class Measurements(PlotTest):
    def test_a_trace_and_a_network_are_drawn_as_they_are(self):
        self.assertIn("reflection", " ".join(self.words_in(FITS / "soil-probe.dat",
                                                           "--kind", "waveforms")))
        self.assertLessEqual({"S11", "S21", "S12", "S22"},
                             set(self.words_in(FITS / "laminate.s2p")))

    def test_a_profile_names_the_impedance_after_each_interface(self):
        frequency = np.arange(1, 801) * 1e7
        layers = [(50, 0.3 / LIGHT), (75, 0.3 / LIGHT)]
        self.write(touchstone(frequency, layered_s11(2j * np.pi * frequency, layers, 25)), "a.s1p")
        words = self.words_in("a.s1p", "--kind", "tdr")
        for label in "300 mm: 75 Ω", "600 mm: 25 Ω":
            self.assertIn(label, [word.replace("\u00a0", " ") for word in words])

    def test_a_fit_is_drawn_with_its_residual(self):
        self.tline("fit", FITS / "cable-fault.yaml", "--data", FITS / "cable-fault.csv",
                   "--csv", "fit.csv")
        self.assertIn("residual", " ".join(self.words_in("fit.csv")).lower())


class TreesAndSweeps(PlotTest):
    def test_branches_have_panels_and_can_be_drawn_alone(self):
        self.tline("run", EXAMPLES / "stub.yaml", "--snapshots", 20)
        self.assertLessEqual({"Along the line", "stub", "branch2"}, set(self.words_in("stub.nc")))
        self.assertIn("Along stub",
                      self.words_in("stub.nc", "--kind", "spacetime", "--branch", "stub"))
        self.assertIn("expected one of stub, branch2",
                      self.tline("plot", "stub.nc", "--branch", "x", status=2).stderr)
        run = results.read(self.folder / "stub.nc")
        _, curves, _ = fields.draw_waves(style.new_figure(1, 1).subplots(), run, "voltage",
                                         [("", 1), ("branch2", 1)], (0, 1))
        np.testing.assert_allclose(curves[1].get_xdata()[[0, -1]], [9.3, 9.75])

    def test_a_fork_names_every_branch_that_starts_there(self):
        span = "{length: 1, ideal: {z0: 50}}"
        stubs = [f"{{branch: {{name: {name}, load: 50, line: [{span}]}}}}"
                 for name in ("up", "down")]
        self.tline("run", self.write(
            f"line: [{', '.join([span, *stubs, span])}]\nload: 50\nsnapshots: 20\n"
            "source: {gaussian: {center: 5 ns, width: 1 ns}}\n"))
        self.assertIn("up, down", self.words_in("case.nc", "--kind", "spacetime"))

    def test_a_sweep_shows_its_figures_and_its_failures(self):
        case = self.write("parameters: {$l: 1 m, r: {value: 50, min: 9, max: 99}}\n"
                          + PLAIN.replace("2 m", "$$l").replace("load: 50 ohm", "load: $r"))
        self.tline("sweep", case, "--vary", "$l=0:2:3", "--vary", "r=40:50:2")
        words = " ".join(self.words_in("case.nc"))
        for phrase in "$l, m", "centroid velocity", "2 variants failed":
            self.assertIn(phrase, words)
        self.tline("sweep", case, "--random", 5)
        self.assertIn("At output", self.words_in("case.nc", "--kind", "waveforms"))
        self.assertIn("holds a sweep", self.tline("tdr", "case.nc", status=2).stderr)


class WithoutPackages(PlotTest):
    def test_it_says_what_to_install(self):
        self.result(PLAIN)
        self.write("raise ImportError", "xarray.py")
        for lack in {"PYTHONPATH": str(self.folder)}, {"TLINE_PYTHON": "no-such-python"}:
            done = self.tline("plot", "out.nc", status=1, env={**os.environ, **lack})
            self.assertIn("apt-get install python3-xarray", done.stderr)
