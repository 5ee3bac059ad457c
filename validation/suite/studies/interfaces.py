"""Reflection and transmission at one, two and twenty layers' interfaces."""
from typing import Any

import numpy as np

from tline_plot import style
from tline_plot.results import Array

from .. import exact
from ..drawing import TIME, VOLTAGE, finish, over
from ..lab import Case, Lab, Pair, Study, peak

CASE = Case("validation/cases/interfaces.yaml")
PULSE = exact.Gaussian(4e-9, 0.8e-9)
Layer = tuple[float, float, Any]  # length [m], impedance in air [ohm], dielectric
FIRST, MIDDLE, LAST = (1.03, 75, 2.25), (0.71, 360, 4), (0.53, 30, 1.44)
RELAXING = {"eps_inf": 3, "eps_static": 6, "tau": 0.3e-9}


def with_layers(*layers: Layer) -> Case:
    return CASE.replace(line=[{"length": length, "tem": {"z_air": z_air, "dielectric": eps}}
                              for length, z_air, eps in layers])


def impedance_and_delay(layer: Layer) -> tuple[float, float]:
    return layer[1] / np.sqrt(layer[2]), layer[0] * np.sqrt(layer[2]) / exact.LIGHT


def one_interface(time: Array) -> tuple[Array, Array]:
    """The voltages at the input and the output, by eqs. 2.26 and 2.30."""
    (z1, t1), (z2, t2) = map(impedance_and_delay, (FIRST, MIDDLE))
    reflection = (z2 - z1) / (z2 + z1)
    return (PULSE.at(time) + reflection * PULSE.at(time - 2 * t1),
            (1 + reflection) * PULSE.at(time - t1 - t2))


def two_interfaces(time: Array) -> tuple[Array, Array]:
    """Echo by echo, as in eqs. 2.39a to 2.39m."""
    (z1, t1), (z2, t2), (z3, t3) = map(impedance_and_delay, (FIRST, MIDDLE, LAST))
    g12, g23 = (z2 - z1) / (z2 + z1), (z3 - z2) / (z3 + z2)
    near, far = one_interface(time)[0], np.zeros_like(time)
    for trips in range(10):
        inside = (1 + g12) * (-g12 * g23) ** trips
        near += inside * g23 * (1 - g12) * PULSE.at(time - 2 * t1 - 2 * (trips + 1) * t2)
        far += inside * (1 + g23) * PULSE.at(time - t1 - (2 * trips + 1) * t2 - t3)
    return near, far


def summed_series(time: Array, eps: exact.OfS, as_in_2_40: bool = False) -> tuple[Array, Array]:
    """Eqs. 2.42 and 2.43, for a middle layer of any permittivity."""
    (z1, t1), (z3, t3) = map(impedance_and_delay, (FIRST, LAST))
    middle = exact.plane_wave(eps, MIDDLE[1])

    def voltages(s: Array) -> tuple[Array, Array]:
        z2, crossing = 1 / middle.admittance(s), np.exp(-middle.gamma(s) * MIDDLE[0])
        g12, g23 = (z2 - z1) / (z2 + z1), (z3 - z2) / (z3 + z2)
        echoes = 1 / (1 + g12 * g23 * crossing ** 2)
        reflection = g12 + (1 - g12 ** 2) * (1 if as_in_2_40 else g23) * crossing ** 2 * echoes
        return (1 + reflection * np.exp(-2 * s * t1),
                (1 + g12) * (1 + g23) * crossing * echoes * np.exp(-s * (t1 + t3)))

    return (exact.inverse(lambda s: PULSE.transform(s) * voltages(s)[0], time),
            exact.inverse(lambda s: PULSE.transform(s) * voltages(s)[1], time))


def lattice(impedances: Array, delays: Array, tick: float, time: Array) -> tuple[Array, Array]:
    """Every echo of a stack whose delays are whole numbers of ticks [s], by following impulses."""
    z = np.repeat(impedances, delays)
    reflection = np.diff(z) / (z[1:] + z[:-1])
    forward, backward = np.zeros(len(z)), np.zeros(len(z))
    forward[0] = 1
    near, far = PULSE.at(time), np.zeros_like(time)
    for ticks in range(1, int(time[-1] / tick)):
        if backward[0] or forward[-1]:
            echo = PULSE.at(time - ticks * tick)
            near, far = near + backward[0] * echo, far + forward[-1] * echo
        scattered = reflection * (forward[:-1] - backward[1:])
        forward, backward = np.r_[0, forward[:-1] + scattered], np.r_[backward[1:] + scattered, 0]
    return near, far


def carry_out(lab: Lab) -> None:
    panels = iter(lab.panels(2, 2))

    def compare(title: str, pair: Pair, expected: tuple[Array, Array], reference: str) -> None:
        axes = next(panels)
        for probe, voltage, colour in zip(pair.fdtd.probes, expected, style.COLOURS):
            lab.check_records(pair, probe.name, voltage, reference)
            over(axes, pair.fdtd.time, probe.voltage, voltage, probe.name, colour)
        finish(axes, title, TIME, VOLTAGE)

    pair = lab.both(with_layers(FIRST, MIDDLE))
    time = pair.fdtd.time
    compare("One interface", pair, one_interface(time), "the series")
    pair = lab.both(CASE)
    compare("Two interfaces", pair, two_interfaces(time), "the series")
    for where, misprinted in ("Eq. 2.40", True), ("Eqs. 2.42, 2.43", False):
        error = peak(summed_series(time, lambda s: MIDDLE[2], misprinted)[0]
                     - pair.fdtd.probes[0].voltage)
        lab.found.judge(where, "The sum of the echoes, read with exp(-γz)", error < 1e-3,
                        f"It differs from the FDTD by {error:.1g} V, for a pulse of 1 V")
    compare("Two interfaces, with a Debye layer between them",
            lab.both(with_layers(FIRST, (*MIDDLE[:2], RELAXING), LAST)),
            summed_series(time, exact.debye(*RELAXING.values())), "the series")

    draws, tick = np.random.RandomState(20), 37e-12
    impedances, delays = draws.uniform(30, 110, 20), draws.randint(20, 90, 20)
    pair = lab.both(with_layers(*((float(ticks * tick * exact.LIGHT), z, 1) for z, ticks
                                  in zip(impedances, delays))).replace(duration=120e-9))
    compare("Twenty layers", pair, lattice(impedances, delays, tick, pair.fdtd.time),
            "the lattice of twenty layers")


STUDY = Study(
    "interfaces", "Interfaces",
    """A Gaussian pulse meets one and two interfaces, against the series of section 2.2.2. Twenty
    layers are compared with a lattice that follows every echo.""",
    """all values, since the section has none: 50, 180 and 25 ohm; a Debye layer with ε from 6 to 3
    and τ = 0.3 ns; twenty seeded layers of 30 to 110 ohm.""", carry_out, is_quick=True)
