"""Each kind of picture, put together from panels."""
from dataclasses import dataclass
from typing import Callable, Optional, Sequence

from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec
from PIL import Image

from . import centroids, fields, records, style
from .dispersion import draw_dispersion
from .errors import BadInput
from .results import Dispersion, Probe, Quantity, Run
from .units import plain

MOST_BRANCHES = 4  # in one picture


@dataclass(frozen=True)
class View:
    """What the user chose to see."""
    title: str
    probes: Sequence[Probe]
    quantity: Quantity
    conductor: Optional[int]
    window: records.Window
    branch: str = ""

    @property
    def probes_on_line(self) -> list[Probe]:
        return [probe for probe in self.probes if probe.branch == self.branch]


def lines_of(run: Run, view: View) -> list[str]:
    """The chosen branch, or else the main line and some branches, those with probes first."""
    probed = {probe.branch for probe in view.probes}
    kept = sorted(run.branches, key=lambda branch: branch.name not in probed)[:MOST_BRANCHES]
    return [view.branch] if view.branch else ["", *(b.name for b in run.branches if b in kept)]


def field_notes(run: Run, view: View) -> list[str]:
    is_cut = len(run.branches) > MOST_BRANCHES and not view.branch and run.frames > 1
    return fields.sparseness_notes(run) + is_cut * [
        f"{MOST_BRANCHES} of the {len(run.branches)} branches are shown; --branch draws any other."]


def describe(run: Run) -> str:
    about = run.attributes
    if "method" not in about:
        return "" if about else "From a CSV file, which holds no grid, error estimate or warnings"
    work = (f"FDTD, {about['cells']:.0f} cells, {about['steps']:.0f} steps"
            if about["method"] == "fdtd" else f"FFT, {about['frequencies']:.0f} frequencies")
    changes = "".join("; " + setting for setting in run.settings)
    return (f"{work}; estimated error {about['error_estimate']:.1e} of peak, "
            f"tolerance {plain(about['tolerance'])}{changes}")


def new_page(width: float, height: float, title: str, notes: Sequence[str],
             warnings: Sequence[str]) -> Figure:
    figure = style.new_figure(width, height, title)
    shown = ["Warning: " + line for line in dict.fromkeys(warnings)][:4]
    style.add_footer(figure, [*dict.fromkeys(notes), *shown], bool(warnings))
    return figure


def start(width: float, height: float, view: View, *runs: Run, notes: Sequence[str] = (),
          sampled: bool = True) -> Figure:
    """A page whose foot says how the runs were made, and repeats their warnings. sampled says
    whether it shows the probes' samples."""
    names = {probe.name for probe in view.probes if sampled}
    warnings = [line for run in runs for line in records.sampling_warnings(
        run, [probe for probe in run.probes if probe.name in names])]
    if not all(run.is_complete for run in runs):
        warnings.append(runs[0].attributes.get(
            "stop_reason", "the run did not finish; these are the snapshots that it wrote."))
    warnings += [line for run in runs for line in run.attributes.get("warnings", "").splitlines()]
    return new_page(width, height, view.title, [*map(describe, runs), *notes], warnings)


def need_records(run: Run) -> None:
    if not run.probes:
        raise BadInput(f"{run.name}: the run did not finish, so it has no probe records")


def overview(run: Run, view: View) -> Figure:
    if not run.probes:
        return spacetime(run, view)
    has_field = run.frames > 1
    conductors = fields.conductors_of(run, view.conductor)[:2] if has_field else []
    line = run.on(view.branch)
    path = centroids.path_of(view.probes_on_line)
    between = centroids.path_between_probes(line, path) if path else None
    notes = centroids.curve_notes(line, path, between) if path and has_field else []
    if not path and run.is_complete and any(
            probe.net.verdict not in ("step", "unknown") for probe in view.probes):
        notes.append(f"The centroid has no path: {centroids.why_no_path(view.probes_on_line)}.")
    if run.attributes and not has_field:
        notes.append(f"The lattice diagram needs two or more snapshots; the run has {run.frames}.")
    extra = 1.2 * (len(lines_of(run, view)) - 1)
    figure = start(11.5 + extra if has_field else 8.5, 7.5, view, run,
                   notes=notes + field_notes(run, view))
    sides = figure.add_gridspec(1, 1 + has_field,
                                width_ratios=[1.15, 1 + extra / 5][:1 + has_field])
    upper, middle, lower = sides[0].subgridspec(3, 1, height_ratios=[1.3, 1, 1]).subplots()
    records.draw_waveforms(upper, run, view.probes, view.quantity, view.window)
    upper.set_title("At the probes")
    if path:
        centroids.draw_velocity(middle, line, path, between)
        middle.set_title(centroid_title(path))
    else:
        other: Quantity = "current" if view.quantity == "voltage" else "voltage"
        records.draw_waveforms(middle, run, view.probes, other, view.window, legend=False)
    records.draw_spectra(lower, run, view.probes, view.quantity, view.window)
    lower.set_title("Spectra")
    if has_field:
        for place, number in zip(sides[1].subgridspec(len(conductors), 1), conductors):
            draw_conductor(figure, place, run, view, number)
    return figure


def draw_conductor(figure: Figure, place: SubplotSpec, run: Run, view: View, number: int) -> None:
    lines = lines_of(run, view)
    grid = place.subgridspec(1, len(lines), width_ratios=[3] + [1] * (len(lines) - 1))
    panels = {line: figure.add_subplot(cell) for line, cell in zip(lines, grid)}
    fields.draw_spacetime(panels, run, view.probes, view.quantity, number, view.window)
    several = "conductor" in fields.snapshots_of(run).dims
    first = [f"conductor {number}"] * several + [style.printable(view.branch, 30)] * bool(
        view.branch)
    for line, axes in panels.items():
        axes.set_title("Along " + (" of ".join(first) or "the line") if line == lines[0]
                       else style.printable(line, 12), pad=10)


def centroid_title(path: centroids.Path) -> str:
    return "Energy centroid" + (" of the forward wave" if path.flow == "forward" else "")


def waveforms(run: Run, view: View) -> Figure:
    need_records(run)
    figure = start(9, 6, view, run)
    shown: Sequence[Quantity] = ["current"] if view.quantity == "current" else [
        "voltage", "current"]
    for axes, quantity in zip(figure.subplots(len(shown), squeeze=False).flat, shown):
        records.draw_waveforms(axes, run, view.probes, quantity, view.window, quantity == shown[0])
    return figure


def spectra(run: Run, view: View) -> Figure:
    need_records(run)
    figure = start(9, 5, view, run)
    records.draw_spectra(figure.subplots(), run, view.probes, view.quantity, view.window)
    return figure


def spacetime(run: Run, view: View) -> Figure:
    conductors = fields.conductors_of(run, view.conductor)
    extra = 1.3 * (len(lines_of(run, view)) - 1)
    columns = min(len(conductors), 2 if extra else 4)
    rows = -(-len(conductors) // columns)
    figure = start(4 + (3.5 + extra) * columns, 2.5 + 4 * rows, view, run,
                   notes=field_notes(run, view), sampled=False)
    for place, number in zip(figure.add_gridspec(rows, columns), conductors):
        draw_conductor(figure, place, run, view, number)
    return figure


def centroid(run: Run, view: View) -> Figure:
    need_records(run)
    probes, line = view.probes_on_line, run.on(view.branch)
    path = centroids.path_of(probes)
    if not path:
        raise BadInput(f"{run.name}: a path needs a centroid at two places; "
                       + centroids.why_no_path(probes))
    left_out = [probe.name for probe in probes if all(probe is not p for p in path.probes)]
    notes = ["Left out, since no centroid holds there: " + ", ".join(left_out)] if left_out else []
    between = centroids.path_between_probes(line, path)
    notes += centroids.curve_notes(line, path, between)
    figure = start(9, 6.5, view, run, notes=notes, sampled=False)
    upper, lower = figure.subplots(2)
    upper.set_title(centroid_title(path))
    centroids.draw_path(upper, line, path, between)
    centroids.draw_velocity(lower, line, path, between)
    return figure


def animation(run: Run, view: View) -> list[Image.Image]:
    figure = start(8, 5.5 if run.probes else 3.5, view, run)
    figure.set_dpi(100)
    panels = list(figure.subplots(1 + bool(run.probes), squeeze=False).flat)
    if run.probes:
        records.draw_waveforms(panels[1], run, view.probes, view.quantity, view.window)
    shown = [(line, conductor) for line in lines_of(run, view)
             for conductor in fields.conductors_of(run, view.conductor)]
    return fields.animate(figure, panels[0], panels[1] if run.probes else None, run, view.quantity,
                          shown, view.window)


def compare(run: Run, reference: Run, view: View) -> Figure:
    need_records(run)
    need_records(reference)
    theirs = {probe.name for probe in reference.probes}
    names = [probe.name for probe in view.probes if probe.name in theirs]
    if not names:
        raise BadInput(f"{run.name} and {reference.name}: expected probes with the same names")
    methods = [each.attributes.get("method", "").upper() for each in (run, reference)]
    labels = (methods[0], methods[1]) if set(methods) == {"FDTD", "FFT"} else (
        run.name, reference.name)
    figure = start(9, 6.5, view, run, reference, notes=records.interpolation_notes(run, reference))
    upper, lower = figure.subplots(2, height_ratios=[3, 2])
    records.draw_comparison(upper, lower, (run, reference), labels, names, view.quantity,
                            view.window)
    return figure


def dispersion(table: Dispersion, title: str, about: str, warnings: Sequence[str] = ()) -> Figure:
    figure = new_page(12, 6.5, title, [about], warnings)
    draw_dispersion(figure, table)
    return figure


STILLS: dict[str, Callable[[Run, View], Figure]] = {
    "overview": overview, "waveforms": waveforms, "spectra": spectra, "spacetime": spacetime,
    "centroid": centroid}
