"""The spectrum of one cycle under a trapezoid."""
import numpy as np

from tline_plot import style
from tline_plot.results import Array, Run

from .. import exact
from ..cycles import source_of
from ..drawing import TIME, VOLTAGE, finish, over
from ..lab import METHODS, Case, Lab, Pair, Study, peak

CASE = Case("validation/cases/trapezoid.yaml")
# Table 4.1: for each rise / length, the spectrum at the carrier over its peak.
TABLE = {1e-4: 0.96, 1e-3: 0.96, 0.01: 0.96, 0.1: 0.97, 0.2: 0.92, 0.3: 0.99, 0.4: 1.0, 0.5: 1.0}
HARMONICS = np.arange(1281) / 128  # of the carrier


def delayed(lab: Lab, pulse: exact.Trapezoid) -> Pair:
    length = exact.LIGHT * pulse.length / 6
    pair = lab.both(CASE.set(length=length).replace(source=source_of(pulse),
                                                    duration=2 * pulse.length))
    lab.check_records(pair, "output", pulse.at(pair.fdtd.time - length / exact.LIGHT),
                      "the delayed pulse")
    return pair


def spectrum_of(run: Run) -> Array:
    """The FFT of a record two periods long, at HARMONICS."""
    record = run.probe("output").voltage[:-1]
    return np.asarray(np.abs(np.fft.rfft(record, 64 * len(record)))[:len(HARMONICS)] * run.time[1])


def overlap(pulse: exact.Trapezoid) -> float:
    """The share of the positive half's energy that lies at negative frequencies."""
    frequency = pulse.carrier * np.linspace(-200, 200, 400000)
    power = np.abs(pulse.halves(2j * np.pi * frequency)[0]) ** 2
    return float(power[frequency < 0].sum() / power.sum())


def judge_table(lab: Lab, at_carrier: dict[float, float], at_zero: float) -> None:
    agreeing = [ratio for ratio in TABLE if abs(at_carrier[ratio] - TABLE[ratio]) <= 0.0051]
    for ratios in agreeing, [ratio for ratio in TABLE if ratio not in agreeing]:
        if ratios:
            lab.found.judge(
                "Table 4.1", f"At rise / length {', '.join(f'{ratio:g}' for ratio in ratios)}, the "
                f"spectrum at the carrier is {', '.join(f'{TABLE[r]:.2f}' for r in ratios)}",
                ratios is agreeing, ", ".join(f"{at_carrier[ratio]:.3f}" for ratio in ratios))
    lab.found.judge("Table 4.1", "The spectrum is zero at DC", at_zero < 1e-4,
                    f"At most {at_zero:.0e} of its peak")


def carry_out(lab: Lab) -> None:
    shapes, spectra, halves, overlaps = lab.panels(2, 2)
    colours, at_carrier, at_zero, spectrum = iter(style.COLOURS), {}, 0.0, {}
    for ratio in TABLE:
        pulse = exact.Trapezoid(0.02, 0.02 * ratio, 50)
        pair, expected = delayed(lab, pulse), np.abs(pulse.transform(100j * np.pi * HARMONICS))
        for method, run in zip(METHODS, pair):
            lab.found.check(f"Spectrum up to ten times the carrier, {method}", "the formula",
                            peak(spectrum_of(run) - expected) / peak(expected), 1e-4)
        spectrum[ratio] = spectrum_of(pair.fdtd) / peak(spectrum_of(pair.fdtd))
        at_carrier[ratio], at_zero = spectrum[ratio][128], max(at_zero, spectrum[ratio][0])
        if ratio in (1e-4, 0.1, 0.5):
            colour, time = next(colours), pair.fdtd.time
            over(shapes, time, pair.fdtd.probe("output").voltage, pulse.at(time - 0.02 / 6),
                 f"rise / length {ratio:g}", colour)
            over(spectra, 50 * HARMONICS[:641], spectrum_of(pair.fdtd)[:641], expected[:641],
                 f"rise / length {ratio:g}", colour)
    finish(shapes, "The pulse (Fig. 4.1)", TIME, VOLTAGE)
    finish(spectra, "Its spectrum (Fig. 4.2)", ("frequency", "Hz"), ("spectrum", "V/Hz"))
    judge_table(lab, at_carrier, at_zero)

    frequency = np.linspace(-250, 250, 1000)
    for half, name in zip(exact.cycle(50).halves(2j * np.pi * frequency), ("positive", "negative")):
        halves.plot(frequency, np.abs(half), label=name + " half")
    finish(halves, "The two halves (Fig. 4.3)", ("frequency", "Hz"), ("spectrum", "V/Hz"))
    cycles = np.array([1, 2, 3, 5, 10, 20])
    shares = [overlap(exact.Trapezoid(n, n / 10, 1)) for n in cycles]
    overlaps.plot(cycles, shares, "o-")
    finish(overlaps, "Overlap, with a rise of a tenth of the length", ("cycles", "", True),
           ("energy on the other side", "", True))
    fast = spectrum_of(delayed(lab, exact.cycle(50e6)).fdtd)
    change = peak(fast / peak(fast) - spectrum[0.1])
    lab.found.judge("4.2.1", "The two halves overlap", shares[0] > 0.01,
                    f"{100 * shares[0]:.1f} % of each half's energy lies on the other side")
    lab.found.judge("4.2.1", "They overlap less at a higher carrier frequency", change > 1e-3,
                    f"One cycle of 50 MHz has the same spectrum, scaled, within {change:.0e}. The "
                    f"number of cycles decides: with ten, the share is {shares[4]:.0e}")


STUDY = Study(
    "trapezoid", "The trapezoid's spectrum",
    """One 50 Hz cycle crosses a line without loss, with each rise of Table 4.1. The FFT of the far
    record is compared with the analytic spectrum, derived afresh.""",
    "a delay of a sixth of the period. Table 4.1 is read as a fraction of the spectrum's peak.",
    carry_out)
