"""The layered lines of the races, as tline's cases and as closed forms."""
import json
import random
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from suite.exact import ETA_0, LIGHT, Gaussian, inverse
from tline_plot.results import Array


class Layer(NamedTuple):
    length: float  # [m]
    r: float  # [ohm/m]
    inductance: float  # [H/m]
    c: float  # [F/m]


@dataclass(frozen=True)
class LayeredLine:
    layers: tuple[Layer, ...]
    resistance: float  # [ohm], of the source and of the load
    pulse: Gaussian
    duration: float  # [s]
    probes: tuple[tuple[str, str], ...] = (("far", "end"),)

    def case(self) -> str:
        rows = "".join(f"  - {{length: {layer.length!r}, rlgc: {{r: {layer.r!r}, "
                       f"l: {layer.inductance!r}, c: {layer.c!r}}}}}\n" for layer in self.layers)
        return (f"line:\n{rows}source:\n  resistance: {self.resistance!r}\n  gaussian: "
                f"{{amplitude: 1, center: {self.pulse.center!r}, width: {self.pulse.width!r}}}\n"
                f"load: {self.resistance!r}\nprobes: {json.dumps(dict(self.probes))}\n"
                f"duration: {self.duration!r}\n")

    def transfer(self, s: Any) -> Any:
        """From the source's voltage to the far end's, by chain matrices."""
        voltage, current = np.ones_like(s), np.ones_like(s) / self.resistance
        for layer in reversed(self.layers):
            series, shunt = np.sqrt(layer.r + s * layer.inductance), np.sqrt(s * layer.c)
            grown = np.exp(series * shunt * layer.length)
            cosh, sinh, z0 = (grown + 1 / grown) / 2, (grown - 1 / grown) / 2, series / shunt
            voltage, current = (cosh * voltage + z0 * sinh * current,
                                sinh / z0 * voltage + cosh * current)
        return 1 / (voltage + self.resistance * current)

    def far_end(self) -> "Answer":
        def transform(s: Any) -> Any:
            spectrum = np.zeros_like(s)
            heard = s.imag * self.pulse.width < 12  # beyond, the pulse has under 1e-15
            spectrum[heard] = self.pulse.transform(s[heard]) * self.transfer(s[heard])
            return spectrum
        time = np.linspace(0, self.duration, 1 << 20 | 1)
        return Answer(time, inverse(transform, time))


class Answer(NamedTuple):
    """Fine enough to be interpolated along straight lines."""
    time: Array
    voltage: Array

    def error(self, time: Array, voltage: Array) -> float:
        """At a solver's own times, as a fraction of the peak."""
        inside = (time >= 0) & (time <= self.time[-1])
        if not inside.any() or time.max() < 0.99 * self.time[-1]:
            return float("inf")
        expected = np.interp(time[inside], self.time, self.voltage)
        return float(np.abs(voltage[inside] - expected).max() / np.abs(self.voltage).max())


def layered_cable() -> LayeredLine:
    """examples/layered-cable.yaml"""
    lengths = 10.1, 14.5, 6.43, 13.7, 8.11, 9.2, 13.27, 9.1, 10.49, 5.1
    cables = (0.5, 250e-9, 100e-12), (0.5, 300e-9, 60e-12)
    return LayeredLine(tuple(Layer(length, *cables[k % 2]) for k, length in enumerate(lengths)),
                       50, Gaussian(10e-9, 2e-9), 1.2e-6)


def layered_medium() -> LayeredLine:
    """Ten lossless layers between two vacuums, of permittivities from 1 to 4, which take 500 of the
    pulse's full widths at half maximum to cross. The run lasts half as long again."""
    draw = random.Random(6)
    pulse = Gaussian(5e-9, 1e-9)
    delay = 500 * 2 * np.sqrt(np.log(2)) * pulse.width
    shares = [draw.uniform(0.5, 1.5) for _ in range(10)]
    indices = [1, 1.5, 2, 1.2, 1.7, 1.1, 1.9, 1.4, 1.6, 1]
    return LayeredLine(tuple(Layer(float(delay * share / sum(shares) * LIGHT / n), 0,
                                   ETA_0 / LIGHT, n * n / (ETA_0 * LIGHT))
                             for share, n in zip(shares, indices)),
                       ETA_0, pulse, float(1.5 * delay))


def thin_layers(count: int) -> LayeredLine:
    """Random layers of 0.5 to 1.5 cm, each a twentieth of the pulse's width, seen at both ends for
    just over a round trip."""
    draw = random.Random(6)
    layers = tuple(Layer(round(draw.uniform(0.005, 0.015), 7), 0.05, 250e-9,
                         round(draw.uniform(90e-12, 110e-12), 17)) for _ in range(count))
    return LayeredLine(layers, 50, Gaussian(5e-9, 1e-9), count * 1.1e-10,
                       (("input", "start"), ("far", "end")))
