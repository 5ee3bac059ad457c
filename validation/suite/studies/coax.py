"""The two leaky coaxial lines of Table 4.2."""
import numpy as np
from matplotlib.axes import Axes

from tline_plot import style
from tline_plot.records import spectrum
from tline_plot.units import quantity

from .. import exact
from ..cycles import CENTROID_MARK, centroid_velocities, check_dispersion, send
from ..drawing import FREQUENCY, TIME, VOLTAGE, finish, over, velocities
from ..lab import Case, Lab, Pair, Study, peak, relative_error

RESISTANCES = {"low loss": 2.1651e-7, "high loss": 2.0794e-5}  # [ohm/m]
LINES = {name: exact.rlgc(r, 2.0794e-7, 0.5439, 1.6854e-10) for name, r in RESISTANCES.items()}
CASES = {name: Case("validation/cases/coax.yaml").set(r=r) for name, r in RESISTANCES.items()}
# Centroid over group velocity at 0.1 and 1 depth, from a separate frequency-domain program.
KNOWN_RATIOS = [0.8027, 0.7597]


def send_cycle(lab: Lab, name: str, frequency: float) -> Pair:
    """The diffusing tail is long: it lasts for 40 cycles, unless L / R ends it sooner."""
    depth = LINES[name].depth(frequency)
    duration = min(40 / frequency, 2 / frequency + 8 * 2.0794e-7 / RESISTANCES[name])
    return send(lab, CASES[name], LINES[name], exact.cycle(frequency),
                {"shallow": depth / 10, "far": depth}, duration)


def study_carrier(lab: Lab, frequency: float, pulses: Axes, spectra: Axes) -> dict[str, float]:
    """Returns each line's peak voltage after one absorption depth."""
    peaks, pulse = {}, exact.cycle(frequency)
    for (name, line), colour in zip(LINES.items(), style.COLOURS):
        pair = send_cycle(lab, name, frequency)
        time, far = pair.fdtd.time, pair.fdtd.probe("far")
        expected = exact.inverse(line.wave(pulse, far.z), time)
        lab.check_records(pair, "far", expected, "the inverse transform")
        if (name, frequency) == ("high loss", 50):
            lab.check_figures(pair, "Centroid over group velocity",
                              lambda run: centroid_velocities(run) / line.group_velocity(50),
                              KNOWN_RATIOS, "another program's two", CENTROID_MARK)
        shown = time <= 2 / frequency
        over(pulses, time[shown], far.voltage[shown], expected[shown],
             f"{name}, {quantity(far.z, 'm', 3)}", colour)
        bins, values = spectrum(time, far.voltage)
        shown = bins < 4 * frequency
        over(spectra, bins[shown], np.abs(values[shown]),
             np.abs(line.wave(pulse, far.z)(2j * np.pi * bins[shown])), name, colour)
        peaks[name] = peak(far.voltage)
    t, f = np.linspace(0, 2 / frequency, 400), np.linspace(0, 4 * frequency, 400)
    pulses.plot(t, pulse.at(t), color=style.GREY, lw=1, label="input")
    spectra.plot(f, np.abs(pulse.transform(2j * np.pi * f)), color=style.GREY, lw=1, label="input")
    finish(pulses, f"{frequency:g} Hz (Fig. 4.8)", TIME, VOLTAGE)
    finish(spectra, f"{frequency:g} Hz (Fig. 4.7)", ("frequency", "Hz"), ("spectrum", "V/Hz"))
    return peaks


def study_velocities(lab: Lab, propagation: Axes, speeds: Axes) -> None:
    frequency, carriers = np.geomspace(0.5, 1e4, 200), np.array([5, 15, 50, 150, 500, 5000])
    found, shares = {}, []
    for (name, line), colour in zip(LINES.items(), style.COLOURS):
        table = check_dispersion(lab, CASES[name], line, frequency)
        gamma = line.gamma(2j * np.pi * frequency)
        over(propagation, frequency, table["alpha"], gamma.real, "α, " + name, colour)
        over(propagation, frequency, table["beta"], gamma.imag, "β", colour, dashes="--")
        found[name] = np.array([send_cycle(lab, name, f).fdtd.probe("far").net.velocity
                                for f in carriers])
        velocities(speeds, table, colour)
        speeds.plot(carriers, found[name], "o", color=colour, ms=4, label="centroid, " + name)
        shares += list(found[name] / line.group_velocity(carriers))
    finish(propagation, "Propagation (Fig. 4.4)", FREQUENCY, ("per metre", "", True))
    finish(speeds, "Velocities (Fig. 4.9)", FREQUENCY, ("velocity", "m/s", True), fontsize=7)

    low, high = LINES.values()
    apart = relative_error(high.gamma(2e3j * np.pi), low.gamma(2e3j * np.pi))
    lab.found.judge("4.3.1", "From a kilohertz up, the two lines behave alike", apart < 0.02,
                    f"At 1 kHz their γ differ by {100 * apart:.1f} %")
    ratio = found["high loss"][2] / found["low loss"][2]
    lab.found.judge("4.3.1", "At 50 Hz the pulse is slightly slower on the high-loss line",
                    ratio < 1, f"Its centroid velocity is {ratio:.2f} times the other's")
    between = sum(int(((found[name] > line.phase_velocity(carriers))
                       & (found[name] < line.group_velocity(carriers))).sum())
                  for name, line in LINES.items())
    lab.found.judge("4.4.1", "The centroid velocity lies between the phase and group velocities",
                    between == len(shares), f"It does in {between} of {len(shares)} runs")
    lab.found.judge("4.4.1", "It tracks the group velocity closely", np.array(shares) > 0.9,
                    f"It is {min(shares):.2f} to {max(shares):.2f} of it")


def carry_out(lab: Lab) -> None:
    propagation, fast, slow, speeds, fast_spectra, slow_spectra = lab.panels(2, 3)
    at_50, at_5 = study_carrier(lab, 50, fast, fast_spectra), study_carrier(lab, 5, slow,
                                                                            slow_spectra)
    left = "; ".join(f"at {f} Hz, {peaks['low loss']:.2f} and {peaks['high loss']:.2f}"
                     for f, peaks in ((50, at_50), (5, at_5)))
    lab.found.judge("4.4.1", "Over one depth, the amplitude falls by more than half",
                    max(*at_50.values(), *at_5.values()) < 0.5,
                    f"The low- and high-loss peaks are, {left}")
    lab.found.judge("4.4.1", "The high-loss line takes more of it",
                    all(peaks["high loss"] < peaks["low loss"] for peaks in (at_50, at_5)),
                    "The same peaks")
    study_velocities(lab, propagation, speeds)


STUDY = Study(
    "coax", "Low- and high-loss coax",
    """The lines of Table 4.2 leak so much that a mains cycle diffuses along them, and the implicit
    scheme marches it.""",
    "each line is one of its own absorption depths long, and R keeps its tabled value at every "
    "frequency.", carry_out)
