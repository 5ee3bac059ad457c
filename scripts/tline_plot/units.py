"""Engineering units, in text and on axes."""
import math
from typing import Any, Literal

from matplotlib import ticker
from matplotlib.axes import Axes

PREFIXES = dict(zip(range(-18, 15, 3), ["a", "f", "p", "n", "µ", "m", "", "k", "M", "G", "T"]))
USUAL = {"Mm/s": "m/µs"}


def prefix_power(size: float) -> int:
    """The power of ten whose prefix suits a value."""
    if not 0 < abs(size) < math.inf:
        return 0
    power = 3 * math.floor(math.log10(abs(size) * 1.0005) / 3)
    return min(max(power, min(PREFIXES)), max(PREFIXES))


def plain(value: float, digits: int = 4) -> str:
    return f"{value:.{digits}g}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")


def quantity(value: float, unit: str, digits: int = 4) -> str:
    """Such as "12.5 ns". Without a unit there is no prefix."""
    power = prefix_power(value) if unit else 0
    return f"{plain(value / 10.0 ** power, digits)} {PREFIXES[power]}{unit}".strip()


class Engineering(ticker.Formatter):  # type: ignore[misc]
    """A linear axis has one prefix, in its label. On a logarithmic one each tick has its own."""

    def __init__(self, name: str, unit: str, prefixed: bool) -> None:
        self.name, self.unit, self.prefixed = name, unit, prefixed
        self.power = 0

    def set_locs(self, locs: Any) -> None:
        super().set_locs(locs)
        if self.axis.get_scale() == "log" and self.prefixed:
            self.axis.set_label_text(self.name)
            return
        # 1200 ns reads as well as 1.2 µs, and keeps the ticks below it whole.
        largest = max(abs(limit) for limit in self.axis.get_view_interval())
        self.power = prefix_power(largest / 2) if self.prefixed else 0
        if self.unit == "V" and 0.2 <= largest < 2:
            self.power = 0
        unit = PREFIXES[self.power] + self.unit
        self.axis.set_label_text(", ".join(filter(None, [self.name, USUAL.get(unit, unit)])))

    def __call__(self, x: float, pos: Any = None) -> str:
        if self.axis.get_scale() == "log":
            return quantity(x, self.unit if self.prefixed else "")
        low, high = self.axis.get_view_interval()
        shown = 0 if abs(x) < 1e-9 * abs(high - low) else x / 10.0 ** self.power
        return plain(shown, 9).replace("-", "−", shown < 0)


def label_axis(axes: Axes, which: Literal["x", "y"], name: str, unit: str = "",
               log: bool = False, prefixed: bool = True) -> None:
    """Name an axis whose data are in SI units."""
    axis = getattr(axes, which + "axis")
    if log:
        axes.set(**{which + "scale": "log"})
        axis.set_major_locator(Decades())
        axis.set_minor_formatter(ticker.NullFormatter())
    axis.set_major_formatter(Engineering(name, unit, prefixed and bool(unit)))
    axis.set_label_text(name)


class Decades(ticker.Locator):  # type: ignore[misc]
    """Ticks for a logarithmic axis of any span, few enough for labels with units."""

    def __call__(self) -> Any:
        low, high = sorted(self.axis.get_view_interval())
        decades = math.log10(high / low)
        if decades < 0.7:
            return ticker.MaxNLocator(5).tick_values(low, high)
        room = min(8, max(2, self.axis.get_tick_space() * (0.55 if self.axis.axis_name == "x"
                                                           else 1)))
        stride = math.ceil(decades / room)
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        factors = (1, 2, 5) if decades < 1.7 else (1,)
        return [f * 10.0 ** p for p in powers if p % stride == 0 for f in factors]

    def nonsingular(self, v0: float, v1: float) -> Any:
        if not (0 < v0 < math.inf and 0 < v1 < math.inf):
            return 1, 10
        return (v0 / 2, v1 * 2) if math.isclose(v0, v1) else (v0, v1)
