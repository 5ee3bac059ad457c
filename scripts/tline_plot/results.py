"""Reading what tline wrote: a run in netCDF or CSV, or a table of dispersion."""
import csv
import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, Optional, Union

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

    def record(self, quantity: Quantity) -> Array:
        return self.voltage if quantity == "voltage" else self.current


@dataclass(frozen=True)
class Item:
    kind: str
    name: str
    z: float  # [m], where it starts


@dataclass(frozen=True)
class Run:
    name: str  # of its file, for messages
    time: Array  # [s], of the probe records
    probes: list[Probe]
    attributes: dict[str, Any] = field(default_factory=dict)
    items: list[Item] = field(default_factory=list)
    snapshots: Optional[xarray.Dataset] = None  # still on disk: (time, conductor, z)

    def probe(self, name: str) -> Probe:
        for probe in self.probes:
            if probe.name == name:
                return probe
        raise BadInput(f"{self.name}: no probe '{name}'; expected one of "
                       + ", ".join(probe.name for probe in self.probes))

    def scale(self, probe: Probe, quantity: Quantity) -> float:
        """What the tolerance measures a record against."""
        largest = max(np.abs(other.record(quantity)).max() for other in self.probes)
        return float(max(np.abs(probe.record(quantity)).max(), 1e-3 * largest, 1e-300))

    @property
    def settings(self) -> list[str]:
        """What --set changed, as NAME=VALUE."""
        return [line[1:] for line in self.attributes.get("overrides", "").splitlines()
                if line.startswith("$")]

    @property
    def is_complete(self) -> bool:
        return bool(self.attributes.get("status", "complete") == "complete")


Dispersion = dict[str, Array]  # by column; `mode` is always among them


def meanings(variable: xarray.DataArray) -> list[str]:
    words = dict(zip(variable.attrs["flag_values"], variable.attrs["flag_meanings"].split()))
    return [words.get(value, "unknown") for value in variable.values]


def read_centroids(data: xarray.Dataset, flow: str) -> list[Centroid]:
    names = "energy", "centroid_time", "centroid_velocity", "local_centroid_velocity"
    return [Centroid(*row) for row in zip(meanings(data[flow + "centroid_verdict"]),
                                          *(data[flow + name].values for name in names))]


def read_probes(data: xarray.Dataset) -> list[Probe]:
    flows = [read_centroids(data, flow) for flow in ("", "forward_", "backward_")]
    voltage, current, end = data["probe_voltage"].values, data["probe_current"].values, float(
        data["probe_time"][-1])
    probes = []
    for k, name in enumerate(data["probe"].values):
        gate = float(data["probe_gate_from"][k]), float(data["probe_gate_to"][k])
        probes.append(Probe(
            str(name), voltage[k], current[k], float(data["probe_z"][k]),
            int(data["probe_conductor"][k]) if "probe_conductor" in data else 1,
            gate if gate[0] > 0 or gate[1] < end * (1 - 1e-9) else None,
            flows[0][k], flows[1][k], flows[2][k]))
    return probes


def read_netcdf(path: Path, name: str) -> Run:
    try:
        # The path is absolute, since netCDF would fetch one that looks like a URL.
        data = xarray.open_dataset(path.resolve(), engine="netcdf4", decode_times=False,
                                   decode_timedelta=False, cache=False)
        if data.attrs["format_version"] > FORMAT_VERSION:
            raise BadInput(f"{name}: it was written by a later tline, {data.attrs['version']}")
        # netCDF reads zeros past the end of a file.
        if path.stat().st_size < sum(data[key].size * data[key].dtype.itemsize for key in (
                "voltage", "current", "probe_voltage", "probe_current", "probe_time", "z", "time")):
            raise BadInput(f"{name}: the file is cut short; copy it or run the case again")
        snapshots = data[["voltage", "current"]] if data.sizes["time"] > 0 else None
        items = [Item(kind, str(label), float(z)) for kind, label, z in zip(
            meanings(data["item_kind"]), data["item_name"].values, data["item_z"].values)]
        probes = read_probes(data) if data.attrs["status"] == "complete" else []
        return Run(name, data["probe_time"].values, probes,
                   {str(key): value for key, value in data.attrs.items()}, items, snapshots)
    except KeyError as missing:
        raise BadInput(f"{name}: expected a result of tline, but it has no {missing}") from None
    except (OSError, ValueError) as cause:
        raise BadInput(f"{name}: cannot read it as netCDF: {cause}") from None


def read_columns(name: str, text: str, delimiter: str) -> dict[str, Array]:
    rows = csv.reader(text.splitlines(), delimiter=delimiter)
    filled = (row for row in rows if any(cell.strip() for cell in row))
    headings = [cell.strip() for cell in next(filled)]
    while not headings[-1]:
        headings.pop()
    values = []
    for row in filled:
        try:
            if len(row) < len(headings) or any(cell.strip() for cell in row[len(headings):]):
                raise ValueError
            values.append([float(cell if delimiter == "," else cell.replace(",", "."))
                           for cell in row[:len(headings)]])
        except ValueError:
            raise BadInput(f"{name}:{rows.line_num}: expected {len(headings)} numbers") from None
    if not values:
        raise BadInput(f"{name}: expected rows of numbers below the headings")
    return dict(zip(headings, np.array(values).T))


def read_csv(name: str, text: str, delimiter: str) -> Union[Run, Dispersion]:
    columns = read_columns(name, text, delimiter)
    if set(DISPERSION_COLUMNS) <= set(columns):
        return {"mode": np.ones_like(columns["frequency"]), **columns}
    names = [key[2:] for key in columns if key.startswith("v_") and "i_" + key[2:] in columns]
    if "time" not in columns or not names:
        raise BadInput(f"{name}: expected the columns of `tline run --csv` or `tline dispersion`")
    if not all(np.isfinite(column).all() for column in columns.values()):
        raise BadInput(f"{name}: expected finite numbers")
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


def read(path: Path, name: str = "") -> Union[Run, Dispersion, None]:
    """By the file's content. None stands for anything else, which may be a case."""
    name = name or str(path)
    try:
        with open(path, "rb") as file:
            magic = file.read(4)
            if magic[:3] == b"CDF" or magic == b"\x89HDF":
                return read_netcdf(path, name)
            text = decode(magic + file.read())
    except OSError as cause:
        raise BadInput(f"{name}: cannot open: {cause.strerror}") from None
    start = text.lstrip(" \t\r\n,;")[:20].replace('"', "").replace(" ", "")
    for delimiter in ",;\t":
        if start.startswith(("time" + delimiter, "frequency" + delimiter)):
            return read_csv(name, text, delimiter)
    if path.suffix.lower() in (".nc", ".csv"):
        raise BadInput(f"{name}: expected a netCDF or CSV file as tline writes them")
    return None
