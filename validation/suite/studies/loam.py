"""A plane wave in the dissertation's dry loam."""
import numpy as np
from matplotlib.axes import Axes

from tline_plot import style
from tline_plot.results import Array, Run
from tline_plot.units import quantity

from .. import exact
from ..cycles import (CENTROID_MARK, centroid_velocities, check_dispersion, permittivity_of, send,
                      source_of)
from ..drawing import FREQUENCY, TIME, VELOCITY, VOLTAGE, finish, over, velocities
from ..lab import Case, Lab, Pair, Study, peak, relative_error

CASE = Case("validation/cases/loam.yaml")
LINE = exact.plane_wave(exact.LOAM)
TAU, STATIC, FAST = 10.32e-6, 7.51, 2.44
DEPTHS = np.array([0.01, 0.03, 0.1, 0.3, 1, 2, 3, 5, 10])  # in absorption depths
# Centroid over group velocity at 0.1, 1, 3 and 10 depths, from a separate frequency-domain program.
KNOWN_RATIOS = {5e3: [0.9863, 0.9565, 0.9380, 0.9275], 1e4: [0.9418, 0.8730, 0.8190, 0.7883]}
# Far in, γ = s n / c - D s², so the pulse spreads like a Gaussian of variance 2 D z.
SPREADING = TAU * (STATIC - FAST) / (2 * np.sqrt(STATIC) * exact.LIGHT)


def long_enough(frequency: float, z: float) -> float:
    """A duration [s] after which the pulse and its tail have passed z [m]."""
    return float(1.5 / frequency + z * np.sqrt(STATIC) / exact.LIGHT + 8 * TAU
                 + 6 * np.sqrt(2 * SPREADING * z))


def send_cycle(lab: Lab, frequency: float, depths: Array) -> Pair:
    places = depths * LINE.depth(frequency)
    return send(lab, CASE, LINE, exact.cycle(frequency),
                {f"{depth:g} z_d": z for depth, z in zip(depths, places)},
                long_enough(frequency, places[-1]))


def study_material(lab: Lab, permittivity: Axes, impedance: Axes, propagation: Axes) -> None:
    frequency = np.geomspace(1e2, 1e7, 501)
    table, s = check_dispersion(lab, CASE, LINE, frequency), 2j * np.pi * frequency
    eps, z0 = permittivity_of(table), (table["z0_re"] + 1j * table["z0_im"]) / exact.ETA_0
    expected_z0 = 1 / np.sqrt(exact.LOAM(s))
    lab.found.check("Z0 of `tline dispersion`", "the formula", relative_error(z0, expected_z0),
                    1e-6)
    for axes, values, expected, names in (
            (permittivity, eps.conj(), exact.LOAM(s).conj(), ("ε′", "ε″")),
            (impedance, z0, expected_z0, ("real", "imaginary")),
            (propagation, table["alpha"] + 1j * table["beta"], LINE.gamma(s), ("α", "β"))):
        over(axes, frequency, values.real, expected.real, names[0], style.BLUE)
        over(axes, frequency, values.imag, expected.imag, names[1], style.VERMILION)
    finish(permittivity, "Permittivity (Fig. A.1)", FREQUENCY, ("relative permittivity",))
    finish(impedance, "Impedance (Fig. A.2)", FREQUENCY, ("over that of vacuum",))
    finish(propagation, "Propagation (Fig. A.3)", FREQUENCY, ("per metre", "", True))
    lossiest = frequency[eps.imag.argmin()]
    lab.found.judge("Appendix A, 2.3.3", "ε″ peaks near ω = 2π / τ, which is 100 kHz",
                    0.5 < lossiest * TAU < 2,
                    f"It peaks at ω = 1 / τ, which is {quantity(lossiest, 'Hz', 2)}")


def study_pulses(lab: Lab) -> None:
    *material, voltages, currents, errors = lab.panels(2, 3)
    study_material(lab, *material)
    pair = send_cycle(lab, 1e4, np.array([0.1, 1, 3]))
    time = pair.fdtd.time
    for probe, colour in zip(pair.fdtd.probes, style.COLOURS):
        wave = LINE.wave(exact.cycle(1e4), probe.z)
        voltage = exact.inverse(wave, time)
        current = exact.inverse(lambda s: wave(s) * LINE.admittance(s), time)
        lab.check_records(pair, probe.name, voltage, "the inverse transform")
        lab.check_records(pair, probe.name, current, "the inverse transform", "current")
        over(voltages, time, probe.voltage, voltage, probe.name, colour)
        over(currents, time, probe.current, current, probe.name, colour)
        errors.plot(time, (probe.voltage - voltage) / peak(voltage), color=colour, lw=1)
    finish(voltages, "One 10 kHz cycle (Fig. A.4)", TIME, VOLTAGE)
    finish(currents, "Its current (Fig. A.5)", TIME, ("current", "A"))
    finish(errors, "The FDTD's error", TIME, ("error / peak",))
    far = pair.fdtd.probe("1 z_d")
    ratio = peak(far.voltage) / peak(far.current)
    lab.found.judge("Appendix A", "The current is far smaller than the voltage", ratio > 10,
                    f"At one depth, their peaks' ratio is {ratio:.0f} ohm")


def study_velocities(lab: Lab) -> None:
    axes, = lab.panels(1, 1)
    velocities(axes, check_dispersion(lab, CASE, LINE, np.geomspace(1e3, 1e6, 200)))
    carriers = np.geomspace(1e3, 1e6, 13)
    phase, group = LINE.phase_velocity(carriers), LINE.group_velocity(carriers)
    found = np.array([centroid_velocities(send_cycle(lab, frequency, np.array([0.1, 1])).fdtd)
                      for frequency in carriers]).T
    for depth, speeds, colour, marker in zip((0.1, 1), found, style.COLOURS, "os"):
        axes.plot(carriers, speeds, marker, color=colour, ms=5, label=f"centroid, {depth:g} z_d")
    finish(axes, "Velocities of one cycle in dry loam (Fig. 2.6)", FREQUENCY, VELOCITY)
    between = (found > 0.999 * phase) & (found < 1.001 * group)
    lab.found.judge("4.4.3", "The centroid velocity lies between the phase and group velocities",
                    between, f"It does in {between.sum()} of {between.size} runs, and is at most "
                    f"{100 * (found / group - 1).max():.1f} % above the group velocity")
    fastest = found.max() * np.sqrt(FAST) / exact.LIGHT
    lab.found.judge("2.3.3", "It is causal, as the speed of information is", fastest <= 1,
                    f"It reaches {fastest:.3f} times the wavefront's speed, since loss reshapes "
                    "the pulse")
    blunt, z = exact.Trapezoid(1e-4, 5e-5, 1e4), LINE.depth(1e4)
    longer = exact.Trapezoid(1e-3, 1e-4, 1e4)
    ratios = [centroid_velocities(send(lab, CASE, LINE, pulse, {"far": z}, pulse.length
                                       + long_enough(1e4, z)).fdtd)[0] / LINE.group_velocity(1e4)
              for pulse in (exact.cycle(1e4), blunt, longer)]
    lab.found.judge("2.3.3", "It depends on neither the pulse's shape nor its length",
                    np.ptp(ratios) < 0.005, f"At 10 kHz and 1 z_d it is {ratios[0]:.3f} of the "
                    f"group velocity; {ratios[1]:.3f} under a triangle; {ratios[2]:.3f} for ten "
                    "cycles")


def study_precursor(lab: Lab, shallow: Run, axes: Axes) -> None:
    """A cycle has no area but a first moment M, so far in it becomes -M times the slope of a
    Gaussian of variance σ² = 2 D z. Its peak, |M| / (σ² sqrt(2 π e)), falls only as 1 / z."""
    pulse, depths = exact.cycle(1e5), np.array([20, 50, 100, 200, 400])
    places = depths * LINE.depth(1e5)
    pair = lab.both(CASE.set(length=places[-1]).replace(
        source=source_of(pulse), probes={f"{k}": z for k, z in zip(depths, places)},
        duration=long_enough(1e5, places[-1])))
    t = np.linspace(0, pulse.length, 100001)
    asymptote = abs(np.trapz(t * pulse.at(t), t)) / (2 * SPREADING * places
                                                     * np.sqrt(2 * np.pi * np.e))

    def heights(run: Run) -> Array:
        return np.array([np.ptp(probe.voltage) / 2 for probe in run.probes])

    lab.check_figures(pair, "Precursor's height at 400 z_d", lambda run: heights(run)[-1],
                      asymptote[-1], "its asymptote", 0.01)
    axes.plot(depths, asymptote, color=style.ORANGE, lw=4, alpha=0.25, label="asymptote, as 1 / z")
    axes.plot([*DEPTHS[4:], *depths], [*heights(shallow)[5:], *heights(pair.fdtd)], "o",
              color=style.ORANGE, ms=4, label="100 kHz")
    dense = np.geomspace(1, 11, 100)
    axes.plot(dense, np.exp(-dense), "--", color=style.INK, lw=1, label="exp(-z / z_d)")
    finish(axes, "The precursor", ("z / z_d", "", True), ("half of peak to peak", "V", True))
    lab.found.notes.append(
        f"The pulse's low frequencies outlive exponential decay. At 20 depths the 100 kHz cycle "
        f"keeps {heights(pair.fdtd)[0]:.1e} of its height, where the carrier keeps "
        f"{np.exp(-20):.0e}.")


def judge_depths(lab: Lab, ratios: dict[float, Array], energies: dict[float, Array]) -> None:
    lab.found.judge("2.3.3, 5.2", "The centroid slows with distance",
                    [np.diff(ratio[2:]).max() < 0 for ratio in ratios.values()],
                    "At 10 z_d it has " + ", ".join(f"{r[-1]:.3f}" for r in ratios.values())
                    + " of the group velocity, at 5, 10, 50 and 100 kHz")
    lab.found.judge("2.3.3", "Each ratio tends to 1 at the source",
                    all(abs(ratio[0] - 1) < 0.004 for ratio in ratios.values()),
                    "At 0.01 z_d they are " + ", ".join(f"{r[0]:.3f}" for r in ratios.values()))
    widest = max(ratios, key=lambda frequency: float(np.ptp(ratios[frequency])))
    lab.found.judge("2.3.3", "The ratio varies most at 100 kHz", widest == 1e5,
                    "It varies by " + ", ".join(f"{np.ptp(r):.3f}" for r in ratios.values()))
    z = LINE.depth(5e3) / 10
    kept = [np.exp(np.interp(z, DEPTHS * LINE.depth(f), np.log(energy)))
            for f, energy in energies.items()]
    lab.found.judge("Fig. A.6", "The higher frequencies lose their power sooner",
                    (np.diff(kept) < 0).all(), f"After {quantity(z, 'm', 2)} they keep about "
                    + ", ".join(f"{share:.1g}" for share in kept) + " of their energy")


def study_depths(lab: Lab) -> None:
    slowing, power, precursor = lab.panels(1, 3)
    ratios, energies = {}, {}
    for frequency, colour in zip((5e3, 1e4, 5e4, 1e5), style.COLOURS):
        pair, group = send_cycle(lab, frequency, DEPTHS), LINE.group_velocity(frequency)
        if frequency in KNOWN_RATIOS:
            lab.check_figures(pair, "Centroid over group velocity",
                              lambda run: centroid_velocities(run)[[2, 4, 6, 8]] / group,
                              KNOWN_RATIOS[frequency], "another program's eight", CENTROID_MARK)
        ratios[frequency] = centroid_velocities(pair.fdtd) / group
        energy = np.array([probe.net.energy for probe in pair.fdtd.probes])
        energies[frequency] = energy[1:] / energy[0]
        pulse, depth = exact.cycle(frequency), LINE.depth(frequency)
        expected = [exact.centroid_velocity(LINE, pulse, z) / group for z in DEPTHS * depth]
        name = quantity(frequency, "Hz")
        over(slowing, DEPTHS, ratios[frequency], np.array(expected), name, colour, "o")
        power.plot(np.r_[0, DEPTHS], energy / energy[0], "o-", color=colour, ms=4, lw=1, label=name)
    power.plot([0, 5], np.exp([0, -10]), "--", color=style.INK, lw=1, label="exp(-2 z / z_d)")
    finish(slowing, "Slowing (Fig. 2.7)", ("z / z_d", "", True), ("centroid / group velocity",))
    finish(power, "Energy (Fig. A.6)", ("z / z_d",), ("fraction left", "", True))
    judge_depths(lab, ratios, energies)
    study_precursor(lab, pair.fdtd, precursor)


PULSES = Study(
    "loam-pulses", "Dry loam: the material and its pulses",
    """A plane wave in a Debye soil with ε from 7.51 to 2.44 and τ = 10.32 µs (Appendix A). The
    absorption depth z_d is 1 / α at the carrier.""",
    "probes at 0.1, 1 and 3 z_d. In all studies, a cycle rises and falls in a tenth of its period, "
    "as in Fig. 4.1.", study_pulses, is_quick=True)
VELOCITIES = Study(
    "loam-velocities", "Dry loam: velocities against frequency",
    "The phase, group and centroid velocities of section 2.3.",
    "carriers from 1 kHz to 1 MHz, and distances of 0.1 and 1 z_d.", study_velocities)
DEPTHS_STUDY = Study(
    "loam-depths", "Dry loam: the centroid against depth",
    "One cycle of 5, 10, 50 or 100 kHz, followed to ten absorption depths, and the last to 400.",
    "the depths. The power of Fig. A.6 is read as the energy that passes.", study_depths)
