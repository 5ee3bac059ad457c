"""A coupled pair against a single strip, which section 5.3 proposes."""
import numpy as np

from tline_plot import style
from tline_plot.results import Array

from .. import exact
from ..cycles import source_of
from ..drawing import TIME, VOLTAGE, finish, over
from ..exact import ETA_0, LIGHT, MU_0
from ..lab import Case, Lab, Study, peak, record_error, relative_error
from .getsinger import FORMULA

CASE = Case("validation/cases/pair.yaml")
PULSE = exact.Gaussian(400e-12, 50e-12)
WIDTH, HEIGHT, EPS, LENGTH = 1.5e-3, 1e-3, 4.8, 0.1
STRIP = {"width": WIDTH, "height": HEIGHT, "substrate": EPS}
EPS_0 = 1 / (MU_0 * LIGHT ** 2)
LINECALC = [62.247, 47.934, 3.7807, 3.1943]  # Ze, Zo and their permittivities, for a gap of 1 mm


def single_strip(eps: float) -> tuple[float, float]:
    """Z0 and the effective permittivity of a thin strip (Hammerstad and Jensen 1980)."""
    u = WIDTH / HEIGHT
    shape = 6 + (2 * np.pi - 6) * np.exp(-(30.666 / u) ** 0.7528)
    in_air = ETA_0 / (2 * np.pi) * np.log(shape / u + np.sqrt(1 + 4 / u ** 2))
    a = (1 + np.log((u ** 4 + (u / 52) ** 2) / (u ** 4 + 0.432)) / 49
         + np.log(1 + (u / 18.1) ** 3) / 18.7)
    b = 0.564 * ((eps - 0.9) / (eps + 3)) ** 0.053
    eps_eff = (eps + 1) / 2 + (eps - 1) / 2 * (1 + 10 / u) ** (-a * b)
    return in_air / np.sqrt(eps_eff), eps_eff


def elliptic_k(modulus: float) -> float:
    angle = (np.arange(2000) + 0.5) * np.pi / 4000
    return float(np.mean(1 / np.sqrt(1 - (modulus * np.sin(angle)) ** 2)) * np.pi / 2)


def capacitances(eps: float, gap: float) -> Array:
    """Of the even and the odd mode [F/m], by Garg and Bahl's formulas (section 3.3)."""
    u, g, (z0, eps_eff) = WIDTH / HEIGHT, gap / HEIGHT, single_strip(eps)
    plate = EPS_0 * eps * u
    fringe = (np.sqrt(eps_eff) / (LIGHT * z0) - plate) / 2
    inner = fringe / (1 + np.exp(-0.1 * np.exp(2.33 - 2.53 * u)) / g * np.tanh(8 * g))
    k = g / (g + 2 * u)
    through_air = EPS_0 * elliptic_k(np.sqrt(1 - k * k)) / elliptic_k(k)
    through_substrate = (-EPS_0 * eps / np.pi * np.log(np.tanh(np.pi * g / 4))
                         + 0.65 * fringe * (0.02 * np.sqrt(eps) / g + 1 - 1 / eps ** 2))
    return np.asarray(plate + fringe + np.array([inner, through_air + through_substrate]))


def arrival(z0: float, eps_eff: float, dispersive_z0: float, time: Array) -> Array:
    strip = exact.Microstrip(lambda s: EPS, z0, eps_eff, dispersive_z0 / (2 * MU_0 * HEIGHT),
                             0.6 + 0.009 * dispersive_z0)
    return exact.inverse(strip.line.wave(PULSE, LENGTH), time, damped=False)


def pair_arrivals(gap: float, time: Array) -> tuple[Array, Array]:
    """On the driven strip and on the other: half of the sum and of the difference of the modes."""
    filled, empty = capacitances(EPS, gap), capacitances(1, gap)
    even, odd = (arrival(z, eps_eff, z * factor, time) for z, eps_eff, factor in zip(
        1 / (LIGHT * np.sqrt(filled * empty)), filled / empty, (0.5, 2)))
    return (even + odd) / 2, (even - odd) / 2


def by_moments(gap: float) -> Case:
    return CASE.replace(line=[{"length": LENGTH, "coupled_microstrip": {**STRIP, "gap": gap}}])


def carry_out(lab: Lab) -> None:
    waves, crosstalk, ranging = lab.panels(1, 3)
    alone = lab.both(CASE.replace(
        line=[{"length": LENGTH, "microstrip": STRIP}], probes={"input": "start", "driven": "end"},
        source=source_of(PULSE)))
    time, (z0, eps_eff) = alone.fdtd.time, single_strip(EPS)
    single, shown = arrival(z0, eps_eff, z0, time), (time > 0.8e-9) & (time < 1.3e-9)
    lab.check_records(alone, "driven", single, FORMULA)
    over(waves, time[shown], alone.fdtd.probe("driven").voltage[shown], single[shown],
         "one strip", style.GREY)
    pair = lab.both(CASE)
    arrivals = pair_arrivals(1e-3, time)
    for name, expected, colour in zip(("driven", "victim"), arrivals, style.COLOURS):
        lab.check_records(pair, name, expected, "the modes of Garg and Bahl's pair")
        over(waves, time[shown], pair.fdtd.probe(name).voltage[shown], expected[shown], name,
             colour)
    finish(waves, "After 10 cm, with a gap of 1 mm", TIME, VOLTAGE, fontsize=7)

    modes = lab.dispersion(by_moments(1e-3), [1e3])
    lab.found.check("Impedances and permittivities by moments", "LineCalc",
                    relative_error([*modes["z0_re"], *modes["eps_eff"]], LINECALC), 0.01)
    gaps = HEIGHT * np.array([0.2, 0.5, 1, 2, 5, 10, 100])
    runs = [lab.both(by_moments(gap)).fdtd for gap in gaps]
    lab.found.check("A pair 100 heights apart", "one strip",
                    record_error(runs[-1], "driven", single), 2e-3)
    errors = np.array([100 * (alone.fdtd.probe("driven").net.velocity
                              / run.probe("driven").net.velocity - 1) for run in runs])
    crosstalk.plot(gaps / HEIGHT, [peak(run.probe("victim").voltage) for run in runs], "o-")
    ranging.plot(gaps / HEIGHT, errors, "o-")
    finish(crosstalk, "Far-end crosstalk", ("gap / height", "", True), ("peak", "V", True))
    finish(ranging, "Ranging as if alone", ("gap / height", "", True), ("error in distance, %",))
    lab.found.notes.append(
        "Coupling makes ranging worse. The pulse splits into two modes, and a distance from the "
        f"single strip's centroid velocity is off by {errors[0]:+.1f} % at a gap of 0.2 heights, "
        f"{errors[2]:+.1f} % at one height, and {errors[4]:+.2f} % at five.")


STUDY = Study(
    "coupled-pair", "A coupled pair against one strip",
    """Section 5.3 asks whether coupling helps or harms a TDR. One strip of a pair is driven, and
    the other is held at 0 V. The waveforms use `garg_bahl`, and the sweep of the gap `moments`.""",
    "all values: strips 1.5 mm wide and 10 cm long, on 1 mm of ε = 4.8, and a 50 ps Gaussian.",
    carry_out)
