"""Microstrip on a Debye substrate: section 4.4.3 and Appendix B."""
import numpy as np
from matplotlib.axes import Axes

from tline_plot import style
from tline_plot.records import spectrum
from tline_plot.results import Array
from tline_plot.units import quantity

from .. import exact
from ..cycles import check_dispersion, permittivity_of, send
from ..drawing import FREQUENCY, TIME, VELOCITY, VOLTAGE, finish, over, velocities
from ..lab import Case, Lab, Pair, Study, peak
from .getsinger import FORMULA, LENGTH

CASE = Case("validation/cases/debye-microstrip.yaml")
# Veghte and Balanis's strip keeps its inductance, and its share of the field in the substrate.
EPS_EFF = 1 + (7.51 - 1) * (7.51 - 1) / (10.2 - 1)
Z0 = 28.6 * np.sqrt(7.51 / EPS_EFF)
ON_LOAM = CASE.set(eps_inf=2.44, eps_static=7.51, tau=10.32e-6, z0=Z0, eps_eff=EPS_EFF)
STRIP = exact.Microstrip(exact.LOAM, Z0, EPS_EFF, 8.96e9)
LINE = STRIP.line


def send_cycle(lab: Lab, pulse: exact.Pulse, length: float) -> Pair:
    # Near the relaxation its tail counts; far above it, the tail is too weak.
    duration = 4 / pulse.carrier + (1e-4 + length * 3 / exact.LIGHT if pulse.carrier < 1e7
                                    else 1e-10 + length * 1.6 / exact.LIGHT)
    pair = send(lab, ON_LOAM, LINE._replace(admittance=admittance), pulse, {"far": length},
                duration)
    lab.check_records(pair, "far", exact.inverse(LINE.wave(pulse, length), pair.fdtd.time, False),
                      FORMULA)
    return pair


def admittance(s: Array) -> Array:
    """The loam has relaxed long before the strip's own dispersion begins, so the two multiply."""
    fast = 1 + (2.44 - 1) * (EPS_EFF - 1) / (7.51 - 1)
    relaxed = exact.Microstrip(lambda _: 2.44, Z0 * np.sqrt(EPS_EFF / fast), fast, 8.96e9,
                               (2.44 - 1) / (7.51 - 1))
    return np.asarray(relaxed.admittance(s)
                      * np.sqrt(STRIP.permittivity(s) / relaxed.permittivity(s)))


def study_carrier(lab: Lab, frequency: float, length: float, pulses: Axes, spectra: Axes) -> float:
    """Returns the fraction of the peak that is lost."""
    pulse = exact.Trapezoid(1 / frequency, 0.1 / frequency, frequency, 0.25 / frequency)
    pair, name = send_cycle(lab, pulse, length), quantity(frequency, "Hz")
    time = pair.fdtd.time
    for probe, exactly, colour in zip(pair.fdtd.probes, pair.fft.probes, style.COLOURS):
        over(pulses, time, probe.voltage, exactly.voltage, quantity(probe.z, "m", 3), colour)
        bins, values = spectrum(time, probe.voltage)
        shown = bins < 4 * frequency
        expected = LINE.wave(pulse, probe.z)(2j * np.pi * bins[shown])
        shade = style.GREY if not probe.z else style.GREEN if frequency < 1e7 else style.ORANGE
        over(spectra, bins[shown] / frequency, np.abs(values[shown]) * frequency,
             np.abs(expected) * frequency, name if probe.z else "", shade)
    finish(pulses, f"{name} (Fig. {'4.17' if frequency < 1e7 else '4.19'})", TIME, VOLTAGE)
    return 1 - peak(pair.fdtd.probe("far").voltage) / peak(pair.fdtd.probe("input").voltage)


def study_velocities(lab: Lab, axes: Axes) -> None:
    carriers = np.geomspace(1e3, 1e11, 9)
    lengths = [min(0.2 * LINE.depth(f), exact.LIGHT / f) if f < 1e9 else LENGTH for f in carriers]
    found = np.array([send_cycle(lab, exact.smooth_cycle(f), z).fdtd.probe("far").net.velocity
                      for f, z in zip(carriers, lengths)])
    axes.plot(carriers, found, "o", color=style.VERMILION, ms=4, label="centroid")
    finish(axes, "Velocities (Fig. 4.20)", FREQUENCY, VELOCITY)
    phase, group = LINE.phase_velocity(carriers), LINE.group_velocity(carriers)
    outside = np.maximum(np.minimum(phase, group) / found, found / np.maximum(phase, group)) - 1
    lab.found.judge("Fig. 4.20",
                    "The centroid velocity lies between the phase and group velocities",
                    outside < 1e-3, f"It does for {(outside < 1e-3).sum()} of {len(found)} "
                    f"carriers, and is at most {100 * outside.max():.1f} % outside")


def carry_out(lab: Lab) -> None:
    permittivity, slow, fast, speeds, propagation, spectra = lab.panels(2, 3)
    frequency = np.geomspace(1e2, 1e12, 400)
    table = check_dispersion(lab, ON_LOAM, LINE, frequency, 2e-5)
    eps, expected = permittivity_of(table), STRIP.permittivity(2j * np.pi * frequency)
    gamma = LINE.gamma(2j * np.pi * frequency)
    over(permittivity, frequency, eps.real, expected.real, "ε′", style.BLUE)
    over(permittivity, frequency, -eps.imag, -expected.imag, "ε″", style.VERMILION)
    over(propagation, frequency, table["alpha"], gamma.real, "α", style.BLUE)
    over(propagation, frequency, table["beta"], gamma.imag, "β", style.VERMILION)
    finish(permittivity, "Effective permittivity (Fig. 4.5)", FREQUENCY, ("ε_eff",))
    finish(propagation, "Propagation (Fig. 4.6)", FREQUENCY, ("per metre", "", True))
    at = dict(zip((1e2, 1e7, 1e12), np.interp([1e2, 1e7, 1e12], frequency, eps.real)))
    lab.found.judge("Fig. 4.5", "The permittivity changes in two regions",
                    at[1e2] > at[1e7] < at[1e12], f"From {at[1e2]:.2f} it falls to {at[1e7]:.2f} "
                    f"by 10 MHz, and then rises to {at[1e12]:.2f}")

    lost = study_carrier(lab, 2e4, -np.log(0.8) * LINE.depth(2e4), slow, spectra)
    lab.found.judge("Fig. 4.17", "The 20 kHz pulse loses nearly 20 %", 0.12 < lost < 0.22,
                    f"It loses {100 * lost:.0f} %, but the length was chosen for that")
    lost = study_carrier(lab, 1e9, LENGTH, fast, spectra)
    needed = -np.log(0.8) * LINE.depth(1e9)
    lab.found.judge("Fig. 4.19", "So does the 1 GHz pulse, on a length that a board can have",
                    lost > 0.12, f"Over 0.354 in its peak changes by {abs(lost):.0e}. "
                    f"Absorption takes 20 % only after {needed:.0f} m")
    finish(spectra, "Spectra (Figs. 4.16, 4.18)", ("frequency / carrier",),
           ("spectrum × carrier", "V"), fontsize=7)
    velocities(speeds, table)
    study_velocities(lab, speeds)


def study_relaxations(lab: Lab) -> None:
    real, imaginary, pulses = lab.panels(1, 3)
    frequency, pulse = np.geomspace(1e7, 1e12, 200), exact.Gaussian(200e-12, 6e-12)
    s, curves, hidden = 2j * np.pi * frequency, [], 0.0
    for tau, colour in zip((1e-11, 1e-10, 1e-9), style.COLOURS):
        strip = exact.Microstrip(exact.debye(7.51, 10.2, tau), 28.6, 7.51, 8.96e9)
        case, name = CASE.set(tau=tau), "τ = " + quantity(tau, "s")
        eps = permittivity_of(check_dispersion(lab, case, strip.line, frequency, 2e-5))
        over(real, frequency, eps.real, strip.permittivity(s).real, name, colour)
        over(imaginary, frequency, -eps.imag, -strip.permittivity(s).imag, name, colour)
        printed = strip.substrate(s) - (strip.substrate(s) - 7.51) / (1 + (frequency / 8.96e9) ** 2)
        for axes, values in (real, printed.real), (imaginary, -printed.imag):
            axes.plot(frequency, values, ":", color=colour, lw=1,
                      label="eq. 1" if tau == 1e-9 else "")
        hidden = max(hidden, printed.imag.min() / eps.imag.min()) if tau == 1e-9 else hidden
        curves.append(eps.real)
        pair = lab.both(case)
        time = pair.fdtd.time
        expected = exact.inverse(strip.line.wave(pulse, LENGTH), time, damped=False)
        lab.check_records(pair, "output", expected, FORMULA)
        shown = (time > 250e-12) & (time < 340e-12)
        over(pulses, time[shown] - 200e-12, pair.fdtd.probe("output").voltage[shown],
             expected[shown], name, colour)
    finish(real, "Real part (Fig. B.2)", FREQUENCY, ("ε_eff′",), fontsize=7)
    finish(imaginary, "Imaginary part (Fig. B.3)", FREQUENCY, ("ε_eff″",), fontsize=7)
    finish(pulses, "A 10 ps pulse after 0.354 in", TIME, VOLTAGE, fontsize=7)
    lab.found.judge("Appendix B", "The real part falls as τ grows",
                    (np.diff(curves, axis=0) < 0).all(), "At 10 GHz it is " + ", ".join(
                        f"{np.interp(1e10, frequency, curve):.2f}" for curve in curves))
    lab.found.judge("Appendix B, eq. 1", "ε_e0 may stay constant while the substrate relaxes",
                    hidden > 0.9, f"For τ = 1 ns, that gives {100 * hidden:.0f} % of the peak ε″ "
                    "that a fixed geometry has (eq. 3.51)")


STUDY = Study(
    "debye-substrate", "Microstrip on dry loam",
    "One cycle of 20 kHz or 1 GHz on the microstrip of section 4.4.3.",
    """the strip is Veghte and Balanis's, with its inductance and filling kept: 33.1 ohm and
    ε_e0 = 5.61. At 20 kHz the length is that over which the carrier loses 20 %; from 1 GHz up it is
    0.354 in. The velocities are those of about one cycle under a Gaussian; below 1 GHz, over
    0.2 z_d or a wavelength in air, whichever is shorter.""",
    carry_out)
RELAXATIONS = Study(
    "relaxations", "Three relaxation times",
    """Appendix B's substrates, with ε from 10.2 to 7.51. The dotted curves are its eq. 1, which
    holds ε_e0 constant; tline holds the geometry constant instead.""",
    "the strip is Veghte and Balanis's, and the pulse a Gaussian 10 ps wide at half height.",
    study_relaxations, is_quick=True)
