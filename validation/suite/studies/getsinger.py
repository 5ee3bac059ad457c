"""The two microstrips of Table 3.1, and the 10 ps pulse of section 4.4.2."""
from typing import Sequence

import numpy as np
from matplotlib.axes import Axes

from tline_plot import style
from tline_plot.records import spectrum
from tline_plot.results import Array, Run

from .. import exact
from ..cycles import check_dispersion, send, source_of
from ..drawing import FREQUENCY, TIME, VELOCITY, VOLTAGE, finish, over, velocities
from ..lab import Case, Lab, Pair, Study, record_error

TABLE = {"Zysman and Varon": {"eps": 9.7, "z0": 50, "eps_eff": 6.5, "fp": 15.56e9},
         "Veghte and Balanis": {"eps": 10.2, "z0": 28.6, "eps_eff": 7.51, "fp": 8.96e9}}
MAIN = "Veghte and Balanis"
LENGTH = 0.354 * 0.0254  # [m]
LEAD = 100e-12  # [s] before a pulse, since the power in the air lines leads it
COARSE = 3e-2  # the tightest tolerance at which the trapezoid is marched within a minute
FORMULA = "Getsinger's formula"


def case_of(name: str) -> Case:
    return Case("validation/cases/getsinger.yaml").set(**TABLE[name])


def line_of(name: str) -> exact.Line:
    row = TABLE[name]
    return exact.Microstrip(lambda s: row["eps"], row["z0"], row["eps_eff"], row["fp"]).line


def arrival(name: str, pulse: exact.Pulse, time: Array) -> Array:
    return exact.inverse(line_of(name).wave(pulse, LENGTH), time, damped=False)


def send_smooth(lab: Lab, name: str, pulse: exact.Gaussian) -> Pair:
    pair = send(lab, case_of(name), line_of(name), pulse, {"far": LENGTH},
                pulse.center + 2 * pulse.length + 200e-12)
    lab.check_records(pair, "far", arrival(name, pulse, pair.fdtd.time), FORMULA)
    return pair


def draw_far(axes: Axes, run: Run, name: str, pulse: exact.Pulse, start: float, label: str,
             colour: str) -> None:
    time = run.time - start
    shown = (time > 65e-12) & (time < 120e-12)
    over(axes, time[shown], run.probe("far").voltage[shown], arrival(name, pulse, run.time)[shown],
         label, colour)


def study_trapezoids(lab: Lab, panels: Sequence[Axes], spectra: Axes, errors: Axes) -> None:
    """Off Courant 1, a corner's error falls only as the step to the power 2/3."""
    for axes, carrier, title in zip(panels, (0, 1e11, 1e12), (
            "Trapezoid (Fig. 4.11)", "With 100 GHz (Fig. 4.14)", "With 1 THz (Fig. 4.14)")):
        pulse = exact.Trapezoid(10e-12, 1e-12, carrier, 30e-12)
        case = case_of(MAIN).replace(source=source_of(pulse), duration=155e-12,
                                     probes={"input": "start", "far": "end"}, samples=6201)
        runs = {"FFT": lab.run(case, "fft")}
        if carrier < 1e12:
            runs["FDTD"] = lab.run(case.replace(tolerance=COARSE))
        expected = arrival(MAIN, pulse, runs["FFT"].time)
        for method, run in runs.items():
            lab.found.check(f"The trapezoid, {method}", FORMULA, record_error(run, "far", expected),
                            run.attributes["tolerance"])
        draw_far(axes, run, MAIN, pulse, pulse.delay, method, style.VERMILION)
        finish(axes, title, TIME, VOLTAGE)
        if carrier < 1e12:
            bins, arrived = spectrum(run.time, run.probe("far").voltage)
            shown = (bins > 2e10) & (bins < 5e11)  # the record ends before the slow tail does
            over(spectra, bins[shown], np.abs(arrived[shown]),
                 np.abs(pulse.transform(2j * np.pi * bins[shown])),
                 "100 GHz" if carrier else "no carrier", style.ORANGE if carrier else style.GREEN)
            errors.plot(run.time - pulse.delay, run.probe("far").voltage - expected, lw=1,
                        color=style.ORANGE if carrier else style.GREEN)
        if not carrier:
            apart = record_error(run, "far", expected)
            lab.found.judge(
                "4.4.2", "The sharp peaks at the pulse's edges are Gibbs's artefact of the FFT",
                apart > 0.1, f"The FDTD uses no transform, and has them too, within "
                f"{100 * apart:.0f} % of the peak. The low frequencies run ahead, and tilt the "
                "pulse's top")
    errors.set_xlim(94e-12, 108e-12)
    finish(errors, "The FDTD's error", TIME, VOLTAGE)
    panels[-1].set_xlim(94e-12, 108e-12)
    finish(spectra, "Far over input (Figs. 4.10, 4.13)", ("frequency", "Hz"), ("spectrum", "V/Hz"))


def study_velocities(lab: Lab, axes: Axes) -> None:
    line, frequency = line_of(MAIN), np.array([1e9, 3e9, 1e10, 3e10, 1e11])
    velocities(axes, check_dispersion(lab, case_of(MAIN), line, np.geomspace(5e8, 2e11, 200), 2e-5))
    phase, group = line.phase_velocity(frequency), line.group_velocity(frequency)
    for has_carrier, name, nearer, colour, marker in (
            (False, "without a carrier", "phase", style.BLUE, "o"),
            (True, "one cycle", "group", style.VERMILION, "s")):
        found = np.array([send_smooth(lab, MAIN, exact.smooth_cycle(f, has_carrier, LEAD))
                          .fdtd.probe("far").net.velocity for f in frequency])
        axes.plot(frequency, found, marker, color=colour, ms=4, label="centroid, " + name)
        off = {"phase": np.abs(found / phase - 1).mean(), "group": np.abs(found / group - 1).mean()}
        lab.found.judge("Fig. 4.15" if has_carrier else "Fig. 4.12",
                        f"With{'' if has_carrier else 'out'} a carrier, the centroid velocity is "
                        f"nearer the {nearer} velocity", off[nearer] == min(off.values()),
                        f"On average it is {100 * off['phase']:.1f} % from the phase velocity, and "
                        f"{100 * off['group']:.1f} % from the group velocity")
    finish(axes, "Velocities (Figs. 4.12, 4.15)", ("carrier, or 1 / length", "Hz", True), VELOCITY,
           fontsize=7, loc="lower left")
    axes.set_ylim(84e6, 111e6)


def carry_out(lab: Lab) -> None:
    curves, bare, cycles = lab.panels(1, 3)
    frequency, lost = np.geomspace(1e8, 1e12, 200), 0.0
    for name, colour in zip(TABLE, style.COLOURS):
        table = check_dispersion(lab, case_of(name), line_of(name), frequency, 2e-5)
        over(curves, frequency, table["eps_eff"],
             (exact.LIGHT / line_of(name).phase_velocity(frequency)) ** 2, name, colour)
        for axes, carrier in (bare, 0), (cycles, 1e11):
            pulse = exact.Gaussian(LEAD, 6e-12, carrier)
            run = send_smooth(lab, name, pulse).fdtd
            draw_far(axes, run, name, pulse, LEAD, "", colour)
            lost = max(lost, abs(run.probe("far").net.energy / run.probe("input").net.energy - 1))
    finish(curves, "Effective permittivity", FREQUENCY, ("ε_eff",), fontsize=7)
    finish(bare, "A 10 ps Gaussian after 0.354 in", TIME, VOLTAGE)
    finish(cycles, "The same with 100 GHz", TIME, VOLTAGE)
    lab.found.judge("4.4.2", "The line takes none of the pulse's energy", lost < 1e-3,
                    f"The energies at its ends differ by {lost:.0e}")


def study_figures(lab: Lab) -> None:
    *pulses, errors, spectra, speeds = lab.panels(2, 3)
    study_trapezoids(lab, pulses, spectra, errors)
    study_velocities(lab, speeds)


STUDY = Study(
    "getsinger", "Getsinger's microstrip",
    """Both lines of Table 3.1 carry a 10 ps pulse over 0.354 in. The solvers use the
    [causal circuit](microstrip.md#the-causal-circuit), and the reference uses the formula.""",
    "G = 1, and a Gaussian 10 ps wide at half height.", carry_out)
FIGURES = Study(
    "getsinger-trapezoid", "The 10 ps trapezoid on microstrip",
    """Section 4.4.2's own pulse, on Veghte and Balanis's line. Its corners are
    [dear to march](microstrip.md#limits), so the FDTD is given a tolerance of only 0.03, and the
    1 THz burst is left to the FFT.""",
    """a rise of 1 ps, and both readings of the carrier. The velocities are those of about one cycle
    under a Gaussian, or of that envelope alone, over the same 0.354 in.""", study_figures)
