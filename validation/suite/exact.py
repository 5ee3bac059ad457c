"""Closed forms, which share no code with either solver. Time goes as exp(s t)."""
from dataclasses import dataclass
from typing import Any, Callable, NamedTuple, Union

import numpy as np

from tline_plot.results import Array

LIGHT = 299792458.0  # [m/s]
MU_0 = 1.25663706212e-6  # [H/m]
ETA_0 = MU_0 * LIGHT  # [ohm]

OfS = Callable[[Any], Any]


@dataclass(frozen=True)
class Gaussian:
    center: float
    width: float
    carrier: float = 0

    @property
    def length(self) -> float:
        return 3 * self.width

    def at(self, t: Array) -> Any:
        envelope = np.exp(-((t - self.center) / self.width) ** 2)
        return envelope * np.sin(2 * np.pi * self.carrier * (t - self.center)) if self.carrier \
            else envelope

    def transform(self, s: Any) -> Any:
        def shifted(by: complex) -> Any:
            return np.sqrt(np.pi) * self.width * np.exp(((s - by) * self.width / 2) ** 2
                                                        - s * self.center)
        shift = 2j * np.pi * self.carrier
        return (shifted(shift) - shifted(-shift)) / 2j if self.carrier else shifted(0)


@dataclass(frozen=True)
class Trapezoid:
    length: float
    rise: float
    carrier: float = 0
    delay: float = 0

    def at(self, t: Array) -> Any:
        t = t - self.delay
        envelope = np.clip(np.minimum(t, self.length - t) / self.rise, 0, 1)
        return envelope * np.sin(2 * np.pi * self.carrier * t) if self.carrier else envelope

    def envelope(self, s: Any) -> Any:
        """The trapezoid is a box as long as the rise, convolved with one as long as the rest."""
        s = s + 1e-12 / self.length
        return np.expm1(-s * self.rise) * np.expm1(-s * (self.length - self.rise)) / (
            s * s * self.rise)

    def halves(self, s: Any) -> tuple[Any, Any]:
        """The parts of the transform around plus and minus the carrier."""
        shift = 2j * np.pi * self.carrier
        return self.envelope(s - shift) / 2j, -self.envelope(s + shift) / 2j

    def transform(self, s: Any) -> Any:
        return np.exp(-s * self.delay) * (sum(self.halves(s)) if self.carrier else self.envelope(s))


Pulse = Union[Gaussian, Trapezoid]


def smooth_cycle(frequency: float, has_carrier: bool = True, lead: float = 0) -> Gaussian:
    """About one cycle under a Gaussian, for lines on which corners are too dear to march."""
    return Gaussian(lead + 2 / frequency, 0.4 / frequency, frequency * has_carrier)


def cycle(frequency: float) -> Trapezoid:
    """The dissertation's pulse: one cycle, with a rise and a fall of a tenth of the period."""
    return Trapezoid(1 / frequency, 0.1 / frequency, frequency)


class Line(NamedTuple):
    """A uniform line, by its propagation constant [1/m] and its wave admittance [S]."""
    gamma: OfS
    admittance: OfS

    def depth(self, frequency: float) -> float:
        return float(1 / self.gamma(2j * np.pi * frequency).real)

    def phase_velocity(self, frequency: Any) -> Any:
        return 2 * np.pi * frequency / self.gamma(2j * np.pi * frequency).imag

    def group_velocity(self, frequency: Any) -> Any:
        omega = 2 * np.pi * frequency
        return 2e-5 * omega / (self.gamma(1.00001j * omega) - self.gamma(0.99999j * omega)).imag

    def wave(self, pulse: Pulse, z: float) -> OfS:
        """The transform of the voltage at z [m], where a pulse is imposed at 0."""
        return lambda s: pulse.transform(s) * np.exp(-self.gamma(s) * z)


def debye(eps_inf: float, eps_static: float, tau: float) -> OfS:
    return lambda s: eps_inf + (eps_static - eps_inf) / (1 + s * tau)


def plane_wave(eps: OfS, z_air: float = ETA_0) -> Line:
    return Line(lambda s: s * np.sqrt(eps(s)) / LIGHT, lambda s: np.sqrt(eps(s)) / z_air)


def rlgc(r: float, inductance: float, g: float, c: float) -> Line:
    return Line(lambda s: np.sqrt(r + s * inductance) * np.sqrt(g + s * c),
                lambda s: np.sqrt(g + s * c) / np.sqrt(r + s * inductance))


@dataclass(frozen=True)
class Microstrip:
    """Getsinger's formula (the dissertation's Appendix B, eq. 1), for a geometry that stays fixed
    while the substrate relaxes (eq. 3.51). It holds for imaginary s only."""
    substrate: OfS
    z0: float
    eps_eff: float
    fp: float
    g: float = 1

    def permittivity(self, s: Any) -> Any:
        static, now = self.substrate(0), self.substrate(s)
        f = (now - 1) / (static - 1)
        drawn_in = 1 - f * self.g * (s / (2 * np.pi * self.fp)) ** 2
        return now - (static - self.eps_eff) * f / drawn_in

    def admittance(self, s: Any) -> Any:
        """The power over the squared voltage under the strip, for a substrate without loss or a
        frequency far below fp. The share of the power in the substrate is d eps_eff / d eps_s."""
        static = self.substrate(0)
        air = (static - self.eps_eff) / (static - 1)
        share = 1 - air / (1 - self.g * (s / (2 * np.pi * self.fp)) ** 2) ** 2
        return np.sqrt(self.permittivity(s) / self.eps_eff) / self.z0 * (1 - air) / share

    @property
    def line(self) -> Line:
        return Line(plane_wave(self.permittivity).gamma, self.admittance)


LOAM = debye(2.44, 7.51, 10.32e-6)


def inverse(transform: OfS, time: Array, damped: bool = True, terms: float = 2e6) -> Array:
    """The signal at evenly spaced times from 0, by a Fourier series of so many terms or more.
    Damping hides what wraps around. Without it the period is 16 records."""
    records, count = 2 if damped else 16, len(time) - 1
    finer = 1 << max(0, int(np.ceil(np.log2(terms / (records * count)))))
    period, length = records * time[-1], records * count * finer
    sigma = (16 if damped else 1e-9) / period
    s = sigma + 2j * np.pi * np.arange(length // 2 + 1) / period
    series: Array = np.fft.irfft(transform(s), length)[:count * finer + 1:finer]
    return np.asarray(series * length / period * np.exp(sigma * time))


def energy_and_centroid(voltage: OfS, admittance: OfS, scale: float) -> tuple[float, float]:
    """Over all time, by Parseval's theorem: t v(t) has the transform -dV/ds. scale [Hz] is about
    the pulse's frequency."""
    omega = 2 * np.pi * scale * np.concatenate([np.geomspace(1e-9, 1, 20000, endpoint=False),
                                                np.linspace(1, 200, 100000)])
    s, step = 1j * omega, 1j * np.minimum(1e-5 * omega, 1e-5 * scale)
    v = voltage(s)
    current = np.conj(v * admittance(s))
    slope = (voltage(s + step) - voltage(s - step)) / (2 * step)
    energy = np.trapz((v * current).real, omega) / np.pi
    return energy, np.trapz((-slope * current).real, omega) / np.pi / energy


def centroid_velocity(line: Line, pulse: Pulse, z: float) -> float:
    """The dissertation's eq. 2.66."""
    start, end = (energy_and_centroid(line.wave(pulse, place), line.admittance, 1 / pulse.length)[1]
                  for place in (0, z))
    return z / (end - start)
