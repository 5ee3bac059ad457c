"""Reading what tline wrote: a run in netCDF or CSV, a sweep, or a table of dispersion."""
import csv
import itertools
import math
import mmap
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, Optional, Union

import netCDF4
import numpy as np
import numpy.typing as npt
import xarray

from .errors import BadInput

Array = npt.NDArray[Any]
Quantity = Literal["voltage", "current"]
UNITS = {"voltage": "V", "current": "A"}
FORMAT_VERSION = 1
DISPERSION_COLUMNS = ("frequency", "z0_re", "z0_im", "alpha", "beta", "db_per_m", "eps_eff",
                      "phase_velocity", "group_velocity")


@dataclass(frozen=True)
class Centroid:
    verdict: str = "unknown"
    energy: float = math.nan  # [J]
    time: float = math.nan  # [s]
    velocity: float = math.nan  # [m/s], from the probe nearest the source
    local_velocity: float = math.nan  # [m/s], from the neighbour


@dataclass(frozen=True)
class Probe:
    name: str
    voltage: Array
    current: Array
    z: float = math.nan  # [m]
    conductor: int = 1
    gate: Optional[tuple[float, float]] = None  # [s]
    net: Centroid = Centroid()
    forward: Centroid = Centroid()
    backward: Centroid = Centroid()
    peak: float = math.nan  # [V], with its sign; it may lie between the samples
    peak_time: float = math.nan  # [s]
    branch: str = ""  # of the main line

    def record(self, quantity: Quantity) -> Array:
        return self.voltage if quantity == "voltage" else self.current

    def true_peak(self, quantity: Quantity) -> float:
        """Its size, as far as the file tells: of the current it has only the samples."""
        return float(np.fmax(np.abs(self.record(quantity)).max(),
                             abs(self.peak) if quantity == "voltage" else 0))


@dataclass(frozen=True)
class Item:
    kind: str
    name: str
    z: float  # [m], where it starts
    branch: str = ""


@dataclass(frozen=True)
class Branch:
    name: str
    parent: str
    z: float  # [m], of its fork along that
    length: float  # [m]


@dataclass(frozen=True)
class Run:
    name: str  # of its file, for messages
    time: Array  # [s], of the probe records
    probes: list[Probe]
    attributes: dict[str, Any] = field(default_factory=dict)
    items: list[Item] = field(default_factory=list)
    snapshots: Optional[xarray.Dataset] = None  # still on disk: (time, conductor, z)
    branches: list[Branch] = field(default_factory=list)

    def on(self, branch: str) -> "Run":
        """One line alone, as if it were the only one; "" is the main line."""
        lengths = {"": self.attributes.get("length"), **{b.name: b.length for b in self.branches}}
        if branch not in lengths:
            raise BadInput(f"{self.name}: no branch '{branch}'" + (
                "; expected one of " + ", ".join(list(lengths)[1:]) if self.branches else ""))
        if not self.branches:
            return self
        snapshots = self.snapshots
        if snapshots is not None and branch:
            names = {f"{stem}_{branch}": stem for stem in ("voltage", "current", "z")}
            snapshots = snapshots[list(names)[:2]].rename(names)
        return replace(self, probes=[probe for probe in self.probes if probe.branch == branch],
                       items=[item for item in self.items if item.branch == branch], branches=[],
                       attributes={**self.attributes, "length": lengths[branch]},
                       snapshots=snapshots)

    def start_of(self, name: str) -> float:
        """[m] from the source to a line's start."""
        return next((b.z + self.start_of(b.parent) for b in self.branches if b.name == name), 0.0)

    def probe(self, name: str) -> Probe:
        for probe in self.probes:
            if probe.name == name:
                return probe
        raise BadInput(f"{self.name}: no probe '{name}'; expected one of "
                       + ", ".join(probe.name for probe in self.probes))

    @cached_property
    def largest(self) -> dict[str, float]:
        """The largest peak of each quantity."""
        return {"voltage": max(probe.true_peak("voltage") for probe in self.probes),
                "current": max(probe.true_peak("current") for probe in self.probes)}

    def misses_peak(self, probe: Probe) -> bool:
        return bool(abs(probe.peak) > 1e-3 * self.largest["voltage"]
                    and np.abs(probe.voltage).max() < 0.9 * abs(probe.peak))

    def is_silent(self, record: Array, quantity: Quantity) -> bool:
        """Whether it is below the error that the tolerance allows the weakest record."""
        floor = self.attributes.get("tolerance", 1e-3) * 1e-3 * self.largest[quantity]
        return bool(np.abs(record).max() <= max(floor, 1e-30))

    def scale(self, probe: Probe, quantity: Quantity, samples: Optional[Array] = None) -> float:
        """What the tolerance measures a record against, or some other samples of it."""
        written = np.abs(probe.record(quantity) if samples is None else samples).max()
        return float(max(written, probe.true_peak(quantity) / 20, 1e-3 * self.largest[quantity],
                         1e-300))

    @property
    def step(self) -> float:
        """The mean time between samples [s]."""
        return float(self.time[-1] - self.time[0]) / (len(self.time) - 1)

    @property
    def frames(self) -> int:
        return 0 if self.snapshots is None else int(self.snapshots.sizes["time"])

    @property
    def settings(self) -> list[str]:
        """What --set changed, as NAME=VALUE."""
        return [line[1:] for line in self.attributes.get("overrides", "").splitlines()
                if line.startswith("$")]

    @property
    def is_complete(self) -> bool:
        return bool(self.attributes.get("status", "complete") == "complete")


@dataclass(frozen=True)
class Sweep:
    name: str
    data: xarray.Dataset  # still on disk


Dispersion = dict[str, Array]  # by column; `mode` is always among them


def meanings(variable: xarray.DataArray) -> list[str]:
    words = dict(zip(variable.attrs["flag_values"], variable.attrs["flag_meanings"].split()))
    return [words.get(value, "unknown") for value in variable.values]


def read_centroids(data: xarray.Dataset, flow: str) -> list[Centroid]:
    names = "energy", "centroid_time", "centroid_velocity", "local_centroid_velocity"
    return [Centroid(*row) for row in zip(meanings(data[flow + "centroid_verdict"]),
                                          *(data[flow + name].values for name in names))]


def branches_of(data: xarray.Dataset, owner: str) -> list[str]:
    """Of each probe or item."""
    name = owner + "_branch"
    return [str(each) for each in data[name].values] if name in data else [""] * data.sizes[owner]


def read_probes(data: xarray.Dataset) -> list[Probe]:
    flows = [read_centroids(data, flow) for flow in ("", "forward_", "backward_")]
    voltage, current, end = data["probe_voltage"].values, data["probe_current"].values, float(
        data["probe_time"][-1])
    probes = []
    for k, (name, branch) in enumerate(zip(data["probe"].values, branches_of(data, "probe"))):
        gate = float(data["probe_gate_from"][k]), float(data["probe_gate_to"][k])
        probes.append(Probe(
            str(name), voltage[k], current[k], float(data["probe_z"][k]),
            int(data["probe_conductor"][k]) if "probe_conductor" in data else 1,
            gate if gate[0] > 0 or gate[1] < end * (1 - 1e-9) else None,
            flows[0][k], flows[1][k], flows[2][k],
            float(data["peak_voltage"][k]), float(data["peak_time"][k]), branch))
    return probes


def read_run(name: str, data: xarray.Dataset) -> Run:
    branches = [] if "branch" not in data else [
        Branch(str(own), str(parent), float(z), float(length)) for own, parent, z, length in zip(
            *(data["branch" + key].values for key in ("", "_parent", "_z", "_length")))]
    fields = [stem + end for end in ("", *("_" + branch.name for branch in branches))
              for stem in ("voltage", "current")]
    forks: dict[tuple[str, float], list[str]] = {}
    for branch in branches:
        forks.setdefault((branch.parent, branch.z), []).append(branch.name)
    items = [Item(kind, str(label) or ", ".join(forks[on, z] if kind == "branch" else []),
                  float(z), on)
             for kind, label, z, on in zip(meanings(data["item_kind"]), data["item_name"].values,
                                           data["item_z"].values, branches_of(data, "item"))]
    has_records = data.attrs["status"] == "complete"
    if "stop_reason" in data.attrs:
        reached = int(np.isfinite(data["probe_voltage"][0].values).sum())
        has_records = reached > 1
        data = data.isel(probe_time=slice(reached if has_records else None))
    return Run(name, data["probe_time"].values, read_probes(data) if has_records else [],
               {str(key): value for key, value in data.attrs.items()}, items,
               data[fields] if data.sizes["time"] > 0 else None, branches)


def is_cut_short(path: Path) -> bool:
    """Past the end of a file netCDF reads zeros, but past the end of memory it fails."""
    with open(path, "rb") as file:
        content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    try:
        with netCDF4.Dataset("in memory", memory=content) as data:
            data.set_auto_chartostring(False)
            for variable in data.variables.values():
                if variable.size:
                    variable[(-1,) * variable.ndim]
    except (OSError, RuntimeError):
        return True
    return False


def read_netcdf(path: Path, name: str) -> Union[Run, Sweep]:
    try:
        # The path is absolute, since netCDF would fetch one that looks like a URL.
        data = xarray.open_dataset(path.resolve(), engine="netcdf4", decode_times=False,
                                   decode_timedelta=False, cache=False)
        if data.attrs["format_version"] > FORMAT_VERSION:
            raise BadInput(f"{name}: it was written by a later tline, {data.attrs['version']}")
        if data.attrs["status"] == "complete" and is_cut_short(path):
            raise BadInput(f"{name}: the file is cut short; copy it or run the case again")
        return Sweep(name, data) if "variant_status" in data else read_run(name, data)
    except KeyError as missing:
        raise BadInput(f"{name}: expected a result of tline, but it has no {missing}") from None
    except (OSError, ValueError) as cause:
        raise BadInput(f"{name}: cannot read it as netCDF: {cause}") from None


def is_known(heading: str) -> bool:
    return heading in ("time", "mode", *DISPERSION_COLUMNS) or heading.startswith(("v_", "i_"))


def headings_in(line: str, delimiter: str) -> list[str]:
    """In lower case, but for the probes' names."""
    cells = [cell.strip() for cell in next(csv.reader([line[:100000]], delimiter=delimiter))]
    return [cell[:2].lower() + cell[2:] if cell.lower().startswith(("v_", "i_")) else cell.lower()
            for cell in cells]


def read_columns(name: str, lines: list[str], first: int, delimiter: str) -> dict[str, Array]:
    """The columns that tline writes, below the headings in line `first`, counted from 0."""
    headings = headings_in(lines[first], delimiter)
    places = {heading: k for k, heading in enumerate(headings) if is_known(heading)}
    columns: dict[str, list[float]] = {heading: [] for heading in places}
    for number, row in enumerate(csv.reader(lines[first + 1:], delimiter=delimiter), first + 2):
        if any(cell.strip() for cell in row[len(headings):]):
            raise BadInput(f"{name}:{number}: expected no more values than headings")
        for heading, k in places.items() if "".join(row).strip() else ():
            cell = row[k] if k < len(row) else ""
            try:
                value = float(cell if delimiter == "," else cell.replace(",", "."))
            except ValueError:
                value = math.nan
            if not math.isfinite(value):
                raise BadInput(f"{name}:{number}: {heading}: expected a number, not '{cell}'")
            columns[heading].append(value)
    if not any(columns.values()):
        raise BadInput(f"{name}: expected rows of numbers below the headings")
    return {heading: np.array(column) for heading, column in columns.items()}


def interpret(name: str, columns: dict[str, Array]) -> Union[Run, Dispersion]:
    names = list(dict.fromkeys(key[2:] for key in columns if key.startswith(("v_", "i_"))))
    needed = ["time", *(kind + key for key in names for kind in ("v_", "i_"))]
    for heading in needed if names else DISPERSION_COLUMNS:
        if heading not in columns:
            raise BadInput(f"{name}: expected a column '{heading}', as tline writes it")
    if not names:
        return {"mode": np.ones_like(columns["frequency"]), **columns}
    if len(columns["time"]) < 2 or not (np.diff(columns["time"]) > 0).all():
        raise BadInput(f"{name}: expected two or more times, each later than the one before")
    return Run(name, columns["time"],
               [Probe(key, columns["v_" + key], columns["i_" + key]) for key in names])


def decode(content: bytes) -> str:
    """As a spreadsheet may have saved it."""
    if content[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return content.decode("utf-16", "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def read(path: Path, name: str = "") -> Union[Run, Sweep, Dispersion, None]:
    """By the file's content. None stands for anything else, which may be a case or a
    measurement."""
    name = name or str(path)
    try:
        with open(path, "rb") as file:
            magic = file.read(4)
            if magic[:3] == b"CDF" or magic == b"\x89HDF":
                return read_netcdf(path, name)
            text = decode(magic + file.read())
    except OSError as cause:
        raise BadInput(f"{name}: cannot open: {cause.strerror}") from None
    lines = [] if path.suffix.lower() in (".yaml", ".yml") else text.splitlines()
    try:
        for first, delimiter in itertools.product(range(min(len(lines), 30)), ",;\t"):
            headings = headings_in(lines[first], delimiter)
            if {"time", "frequency"} & set(headings) and sum(map(is_known, headings)) > 1:
                return interpret(name, read_columns(name, lines, first, delimiter))
    except csv.Error as cause:
        raise BadInput(f"{name}: cannot read it as CSV: {cause}") from None
    if path.suffix.lower() == ".nc":
        raise BadInput(f"{name}: expected netCDF")
    return None
