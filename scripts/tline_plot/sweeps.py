"""The picture of a sweep: its waveforms as a family, and its figures against a parameter."""
from dataclasses import dataclass
from typing import Any, Sequence

import numpy as np
import xarray
from matplotlib import cm, colormaps, colors
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import pages, style
from .errors import BadInput
from .records import Window, thinned, within
from .results import UNITS, Array, Quantity, Sweep
from .units import label_axis, plain, quantity as in_units

MOST_CURVES, MOST_PANELS, MOST_COLUMNS = 60, 3, 3
DONE, FAILED = 1, 2
# For the lower row, the first that holds anywhere.
FIGURES = (("centroid_velocity", "centroid velocity", "m/s"),
           ("forward_centroid_velocity", "forward wave's centroid velocity", "m/s"),
           ("centroid_time", "centroid time", "s"), ("energy", "energy", "J"))


@dataclass(frozen=True)
class Parameter:
    variable: xarray.DataArray

    @property
    def unit(self) -> str:
        return "" if self.variable.attrs["units"] == "1" else str(self.variable.attrs["units"])

    @property
    def is_logarithmic(self) -> bool:
        return bool(self.variable.attrs["spacing"] == "logarithmic")

    def label(self, axes: Axes, which: Any) -> None:
        label_axis(axes, which, style.printable(self.variable.attrs["long_name"], 40), self.unit,
                   self.is_logarithmic)


def parameters_of(data: xarray.Dataset) -> list[Parameter]:
    """Those with a single value come last."""
    return sorted((Parameter(data[name]) for name in data.attrs["parameters"].splitlines()),
                  key=lambda parameter: parameter.variable.size == 1)


def draw_family(axes: Axes, data: xarray.Dataset, probe: str, quantity: Quantity,
                window: Window) -> Any:
    """An even choice of the variants, coloured by the first parameter. Returns that scale."""
    first, status = parameters_of(data)[0], data["variant_status"]
    values = first.variable.broadcast_like(status).transpose(*status.dims).values
    scale = cm.ScalarMappable((colors.LogNorm if first.is_logarithmic else colors.Normalize)(
        values.min(), values.max()), colormaps["viridis"])
    done, time = np.argwhere(status.values == DONE), data["probe_time"].values
    shown, records = within(time, window), data["probe_" + quantity].sel(probe=probe)
    for k in np.unique(np.linspace(0, len(done) - 1, MOST_CURVES).round().astype(int)):
        place = tuple(done[k])
        record = records[place].values[shown]
        ink = np.abs(np.diff(record)).sum()  # a busy curve would hide the calm ones
        axes.plot(*thinned(time[shown], record), lw=0.9, color=scale.to_rgba(values[place]),
                  zorder=2 + 1 / (1 + ink))
    axes.set_xlim(max(window[0], time[0]), min(window[1], time[-1]))
    axes.set_title("At " + style.printable(probe, 40))
    label_axis(axes, "x", "time", "s")
    label_axis(axes, "y", quantity, UNITS[quantity])
    return scale


def draw_figure(axes: Axes, figures: xarray.DataArray, parameter: Parameter,
                probes: Sequence[str]) -> list[tuple[Any, str]]:
    """On a grid, a curve for each value of the other parameters. Returns the legend's entries."""
    x, entries = parameter.variable.values, []
    for probe, colour in zip(probes, style.colours_for(len(probes))):
        y: Array = figures.sel(probe=probe).transpose(*parameter.variable.dims, ...).values
        y = y.reshape(len(x), -1)
        y = y[:, ::-(-y.shape[1] // MOST_CURVES)]
        if np.isfinite(y).any():
            is_drawn = parameter.variable.dims == ("sample",)
            entries.append((axes.plot(x, y, "." if is_drawn else ".-", color=colour, lw=0.9,
                                      ms=2 if y.size > 300 else 5)[0], probe))
    parameter.label(axes, "x")
    axes.margins(x=0.04)
    return entries


def warnings_of(data: xarray.Dataset) -> list[str]:
    status, warnings = data["variant_status"].values.ravel(), []
    if data.attrs["status"] != "complete":
        warnings.append(f"the sweep is not finished; {(status == 0).sum()} variants are missing.")
    for name, words in ("reason", "failed"), ("warnings", "have warnings"):
        texts = [str(text) for text in data[name].values.ravel() if text]
        if texts:
            warnings.append(f"{len(texts)} variants {words}; the first: {texts[0]}")
    return warnings


def describe(data: xarray.Dataset) -> str:
    ranges = ", ".join(
        f"{each.variable.attrs['long_name']} from {in_units(float(each.variable.min()), each.unit)}"
        f" to {in_units(float(each.variable.max()), each.unit)}" for each in parameters_of(data))
    return (f"{data.attrs['method'].upper()}, {data['variant_status'].size} variants: {ranges}; "
            f"estimated error at most {float(data['error_estimate'].max()):.1e} of peak, "
            f"tolerance {plain(data.attrs['tolerance'])}")


def page(sweep: Sweep, title: str, kind: str, probes: Sequence[str], quantity: Quantity,
         window: Window) -> Figure:
    data = sweep.data
    if kind not in ("overview", "waveforms", "centroid"):
        raise BadInput(f"{sweep.name}: a sweep gives only --kind overview, waveforms or centroid")
    if not (data["variant_status"] == DONE).any():
        raise BadInput(f"{sweep.name}: no variant is done, so there is nothing to draw")
    parameters = parameters_of(data)[:MOST_COLUMNS]
    widths = {"waveforms": 6.5, "centroid": 2 + 3 * len(parameters)}
    widths = widths if kind == "overview" else {kind: widths[kind] + 2}
    figure = pages.new_page(sum(widths.values()), 7, title, [describe(data)], warnings_of(data))
    places = figure.add_gridspec(1, len(widths), width_ratios=list(widths.values()))
    sides = dict(zip(widths, places))
    if "waveforms" in sides:
        shown = probes[-MOST_PANELS:]
        panels = list(sides["waveforms"].subgridspec(len(shown), 1).subplots(squeeze=False).flat)
        scales = [draw_family(axes, data, probe, quantity, window)
                  for axes, probe in zip(panels, shown)]
        for axes, scale in zip(panels, scales):
            parameters[0].label(figure.colorbar(scale, ax=axes, pad=0.02).ax, "y")
    if "centroid" in sides:
        lower = next((each for each in FIGURES
                      if np.isfinite(data[each[0]].sel(probe=list(probes))).any()), FIGURES[-1])
        grid = sides["centroid"].subgridspec(2, len(parameters)).subplots(squeeze=False)
        upper = ("peak_voltage", "size of the peak", "V")
        for row, (name, words, unit) in zip(grid, [upper, lower]):
            entries = [draw_figure(axes, abs(data[name]) if name == "peak_voltage" else data[name],
                                   parameter, probes)
                       for axes, parameter in zip(row, parameters)]
            for axes in row:
                label_axis(axes, "y", words, unit)
            style.legend_of(row[0], entries[0][:8])
    return figure
