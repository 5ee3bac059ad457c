"""From the options to a picture on disk."""
import math
import re
import sys
import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Optional, Sequence, Union

from matplotlib.figure import Figure
from PIL import Image

from . import measured_pages, measurements, pages, results, saving, style, sweeps
from .errors import BadInput, Failure
from .results import Dispersion, Run, Sweep
from .solving import Case, case_of
from .units import quantity

Picture = Union[Figure, list[Image.Image]]

OF_CASES = "set", "tolerance", "samples", "snapshots", "method"
OF_TDR = ("rise", "velocity-factor", "threshold", "probe-length", "probe-offset", "port", "values",
          "reference")


@dataclass(frozen=True)
class Request:
    """The options by name, without their dashes. Quantities are in SI units."""
    options: dict[str, str]
    settings: list[str]

    @property
    def files(self) -> list[Path]:
        return [Path(self.options[key]) for key in ("file", "other") if key in self.options]

    @property
    def output(self) -> Path:
        suffix = ".gif" if self.options.get("kind") == "animation" else ".png"
        return Path(self.options.get("output", self.files[0].stem + suffix))

    @property
    def kind(self) -> str:
        usual = "animation" if self.output.suffix.lower() == ".gif" else (
            "compare" if len(self.files) > 1 else "overview")
        return self.options.get("kind", usual)

    @property
    def window(self) -> tuple[float, float]:
        return float(self.options.get("from", -math.inf)), float(self.options.get("to", math.inf))

    def passed_on(self, *names: str) -> list[str]:
        return [f"--{name}={self.options[name]}" for name in names if name in self.options]

    def refuse(self, names: Sequence[str], cause: str) -> None:
        for name in names:
            if name in self.options:
                raise BadInput(f"--{name} {cause}")


def check_request(request: Request) -> None:
    output = request.output
    if output.suffix.lower() not in saving.FORMATS:
        raise BadInput(f"{output}: expected a name that ends in .png, .svg, .pdf or .gif")
    if (output.suffix.lower() == ".gif") != (request.kind == "animation"):
        raise BadInput(f"{output}: an animation is a .gif, and the others are .png, .svg or .pdf")
    if any(output.resolve() == file.resolve() for file in request.files):
        raise BadInput(f"{output}: that is the file to draw; expected another name")
    if len(request.files) > 1 and request.kind != "compare":
        raise BadInput(f"expected one file for a picture of kind {request.kind}")
    if request.kind != "dispersion":
        request.refuse(["segment"], "goes with --kind dispersion")


def title_of(request: Request, own: str = "", texts: Sequence[str] = ()) -> str:
    """Also finds the fonts that the title and the other texts need."""
    title = request.options.get("title") or own or request.files[0].name
    missing = style.add_fonts_for([title, *texts])
    if missing and request.output.suffix.lower() != ".svg":
        print(f"tline: warning: no installed font has '{missing}'; an .svg keeps them as text",
              file=sys.stderr)
    return title


def probes_asked_for(request: Request, known: Sequence[str]) -> list[str]:
    wanted = request.options.get("probes", "")
    return [wanted] if wanted in known else [
        name.strip() for name in wanted.split(",") if name.strip()]


def view_of(request: Request, run: Run) -> pages.View:
    options = request.options
    names = probes_asked_for(request, [probe.name for probe in run.probes])
    run.on(options.get("branch", ""))
    first, last = request.window
    window = max(first, run.time[0]), min(last, run.time[-1])
    if not window[0] < window[1]:
        raise BadInput(f"--from and --to leave nothing of the record, which lasts from "
                       f"{quantity(run.time[0], 's')} to {quantity(run.time[-1], 's')}")
    if not options.get("conductor", "1").isdecimal():
        raise BadInput(f"--conductor expects a whole number, not '{options['conductor']}'")
    texts = [run.name, *(probe.name for probe in run.probes), *(item.name for item in run.items)]
    return pages.View(title_of(request, run.attributes.get("title", ""), texts),
                      [run.probe(name) for name in names] or run.probes,
                      "current" if "current" in options else "voltage",
                      int(options["conductor"]) if "conductor" in options else None, window,
                      options.get("branch", ""))


def draw_sweep(request: Request, sweep: Sweep) -> Figure:
    request.refuse(["conductor", "branch"], "chooses snapshots, which a sweep's picture lacks")
    known = [str(name) for name in sweep.data["probe"].values]
    names = probes_asked_for(request, known)
    for name in set(names) - set(known):
        raise BadInput(f"{sweep.name}: no probe '{name}'; expected one of " + ", ".join(known))
    title = title_of(request, sweep.data.attrs["title"], [*known, sweep.data.attrs["parameters"]])
    return sweeps.page(sweep, title, request.kind, names or known,
                       "current" if "current" in request.options else "voltage", request.window)


def draw_table(request: Request, table: Dispersion) -> Figure:
    if request.options.get("kind", "dispersion") != "dispersion" or request.kind == "animation":
        raise BadInput(f"{request.files[0]}: a table of dispersion gives only --kind dispersion")
    if "kind" not in request.options:
        request.refuse(["from", "to"], "needs --kind dispersion, to be read as a frequency")
    frequency = table["frequency"]
    shown = ((frequency > 0) & (frequency >= float(request.options.get("from", 0)))
             & (frequency <= float(request.options.get("to", math.inf))))
    if not shown.any():
        raise BadInput(f"{request.files[0]}: no frequency lies between --from and --to")
    return pages.dispersion({key: column[shown] for key, column in table.items()},
                            title_of(request), "From a CSV file, which holds no warnings")


def draw_segment(request: Request, case: Case, title: str) -> Figure:
    table, warned = case.dispersion(request.passed_on("segment", "from", "to"))
    segment = request.options.get("segment")
    title = (title or request.files[0].name) + (f", segment {segment}" if segment else "")
    about = "; ".join(["The segment's exact model, with no grid", *case.settings])
    return pages.dispersion(table, title_of(request, title), about, warned)


def draw_over_other_method(request: Request, run: Run, case: Case, options: list[str]) -> Figure:
    """As `tline check` does, it holds the FFT to a fifth of the tolerance."""
    pages.need_records(run)
    options = [*options, *request.passed_on("threads"), "--snapshots=0"]
    tolerance = run.attributes["tolerance"]
    if run.attributes["method"] == "fft":
        marched, exact = case.run("fdtd", [*options, f"--tolerance={tolerance}"]), run
    else:
        marched, exact = run, case.run("fft", [*options, f"--tolerance={tolerance / 5}"])
    return pages.compare(marched, exact, view_of(request, marched))


def draw_run(request: Request, run: Run) -> Picture:
    draw = pages.animation if request.kind == "animation" else pages.STILLS[request.kind]
    return draw(run, view_of(request, run))


def draw_case(request: Request, case: Case) -> Picture:
    if request.kind == "dispersion":
        return draw_segment(request, case, request.options.get("case_title", ""))
    options = request.passed_on("tolerance", "samples", "snapshots", "threads")
    if request.kind in ("waveforms", "spectra", "compare"):
        options.append("--snapshots=0")
    run = case.run(request.options.get("method", "fdtd"), options)
    if request.kind == "compare":
        return draw_over_other_method(request, run, case, request.passed_on("samples"))
    return draw_run(request, run)


def draw_two(run: object, other: object, request: Request) -> Figure:
    if not isinstance(run, Run) or not isinstance(other, Run):
        raise BadInput("expected two results of `tline run` to compare")
    if (run.attributes.get("method"), other.attributes.get("method")) == ("fft", "fdtd"):
        run, other = other, run
    return pages.compare(run, other, view_of(request, run))


def draw_curves(request: Request, found: measurements.Curves) -> Figure:
    title = title_of(request, texts=[name for name, _ in found.curves])
    if found.headings == measurements.NETWORK_FIT:
        request.refuse(["from", "to"], "is a time, but this fit is of a network")
    page = measured_pages.profiles if found.headings == measurements.PROFILE else measured_pages.fit
    return page(found, title, request.window)


def draw_measurement(request: Request, folder: Path, is_sure: bool) -> Optional[Figure]:
    """None if the file is no measurement, and may yet be a case."""
    program, path = request.options["program"], request.files[0]
    wants_tdr = request.kind == "tdr" or bool(request.passed_on(*OF_TDR))
    try:
        data = measurements.convert(program, path, folder, request.passed_on("trace"))
    except BadInput:
        if is_sure:
            raise
        return None
    request.refuse([*OF_CASES, "probes", "current", "conductor", "branch"],
                   "does not apply to measurements")
    ports, kinds = data.summary["ports"], {trace["values"] for trace in data.summary["traces"]}
    allowed = "tdr", "sparams" if ports else "waveforms"
    if request.kind not in ("overview", *allowed):
        raise BadInput(f"{path}: these data give only --kind {' or '.join(allowed)}")
    if wants_tdr or request.kind == "overview" and kinds & {"reflection", "counts"}:
        found = measurements.analyse(program, path, folder, request.passed_on("trace", *OF_TDR))
        figure, summary = draw_curves(request, found), found.summary
    else:
        if ports and request.kind != "sparams":
            request.refuse(["from", "to"], "needs --kind sparams, to be read as a frequency")
        title = title_of(request, texts=[name for name, _ in data.columns])
        page = measured_pages.network if ports else measured_pages.traces
        figure, summary = page(data, title, request.window), data.summary
    for warning in summary["warnings"]:
        print("tline: warning:", style.printable(warning), file=sys.stderr)
    return figure


def draw(request: Request, folder: Path) -> Picture:
    program, path = request.options["program"], request.files[0]
    is_alone, asks_data = len(request.files) == 1, bool(request.passed_on("trace", *OF_TDR))
    found = measurements.read_curves(path) if is_alone and not asks_data else None
    if found:
        if request.kind != "overview" and (request.kind, found.headings) != (
                "tdr", measurements.PROFILE):
            raise BadInput(f"{path}: a profile or a fit has only its own picture; leave --kind out")
        return draw_curves(request, found)
    asks_data |= request.kind in ("tdr", "sparams")
    first, *others = [None] if is_alone and asks_data else map(results.read, request.files)
    if first is None and is_alone:
        is_case = path.suffix.lower() in (".yaml", ".yml")
        if is_case and asks_data:
            raise BadInput(f"{path}: expected measurements, or what `tline run` or `tline sparams` "
                           "makes of this case")
        is_sure = asks_data or bool(re.fullmatch(r"\.(csv|dat|nc|ts|s\d+p)", path.suffix.lower()))
        figure = None if is_case else draw_measurement(request, folder, is_sure)
        return figure or draw_case(request, Case(program, path, request.settings, folder))
    request.refuse(OF_CASES, "changes a case, but a result was given; draw the case file instead")
    if others:
        return draw_two(first, others[0], request)
    if isinstance(first, Sweep):
        return draw_sweep(request, first)
    if not isinstance(first, Run):
        request.refuse(["segment"], "chooses from a case, but a table was given")
        return draw_table(request, first or {})
    if request.kind == "dispersion":
        return draw_segment(request, case_of(first, program, folder)[0], first.attributes["title"])
    if request.kind == "compare":
        return draw_over_other_method(request, first, *case_of(first, program, folder))
    return draw_run(request, first)


def main(words: Sequence[str]) -> int:
    pairs = list(zip(words[::2], words[1::2]))
    request = Request(dict(pairs), [value for name, value in pairs if name == "set"])
    style.apply()
    warnings.filterwarnings("ignore", "Glyph .* missing")  # title_of() says it once
    try:
        check_request(request)
        with tempfile.TemporaryDirectory(prefix="tline-") as folder:
            picture = draw(request, Path(folder))
        if isinstance(picture, list):
            saving.save_animation(picture, request.output)
        else:
            saving.save_figure(picture, request.output)
    except Failure as failure:
        print("tline: error:", style.printable(str(failure)), file=sys.stderr)
        return failure.status
    except KeyboardInterrupt:
        return 130
    if "quiet" not in request.options:
        print("Wrote", style.printable(str(request.output)))
    return 0
