"""Reading traces, networks, profiles and fits. The program reads the instruments' own files."""
import csv
import json
import math
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Optional, Sequence

import numpy as np

from .errors import BadInput, Failure
from .results import Array, decode

Columns = dict[str, Array]

PROFILE = "time", "distance", "reflection", "impedance"
TRACE_FIT = "time", "measured", "fitted", "residual"
NETWORK_FIT = ("frequency", "measured_re", "measured_im", "fitted_re", "fitted_im", "residual_re",
               "residual_im")


@dataclass(frozen=True)
class Curves:
    """What `tline tdr` or `tline fit` wrote: the same columns for each trace or entry."""
    headings: Sequence[str]
    curves: list[tuple[str, Columns]]
    summary: dict[str, Any] = field(default_factory=dict)  # of `tline tdr`, if it was run here


@dataclass(frozen=True)
class Measurement:
    """What `tline convert` wrote."""
    summary: dict[str, Any]
    axis: Array  # [s], or [Hz] for a network
    columns: list[tuple[str, Array]]


def numbers_in(name: str, line: int, cells: Sequence[str], count: int) -> list[float]:
    try:
        values = [float(cell.replace(",", ".")) for cell in cells[:count]]
    except ValueError:
        values = []
    if len(values) < count or not all(map(math.isfinite, values)):
        raise BadInput(f"{name}:{line}: expected {count} numbers, as under the headings")
    return values


def read_curves(path: Path) -> Optional[Curves]:
    """None for any other file."""
    try:
        with open(path, "rb") as file:
            first = decode(file.read(400)).lower()
            delimiter = next((mark for mark in ";\t" if mark in first.split("\n")[0]), ",")
            headings = next((each for each in (PROFILE, TRACE_FIT, NETWORK_FIT)
                             if first.replace('"', "").startswith(delimiter.join(each))), None)
            if headings is None:
                return None
            file.seek(0)
            rows = list(csv.reader(decode(file.read()).splitlines(), delimiter=delimiter))
    except (OSError, csv.Error):
        return None
    groups: list[tuple[str, list[list[float]]]] = []
    for line, row in enumerate(rows[1:], 2):
        if not "".join(row).strip():
            continue
        values = numbers_in(str(path), line, row, len(headings))
        name = "".join(row[len(headings):][:1])
        if not groups or name != groups[-1][0] or values[0] <= groups[-1][1][-1][0]:
            groups.append((name, []))
        groups[-1][1].append(values)
    if not groups or min(len(table) for _, table in groups) < 2:
        raise BadInput(f"{path}: expected two or more rows for each curve, in rising order")
    return Curves(headings, [(name, dict(zip(headings, np.array(table).T)))
                             for name, table in groups])


def call(program: str, command: str, path: Path, output: Path, options: Sequence[str]) -> Any:
    """Returns the command's summary, which has its warnings."""
    done = subprocess.run([program, command, "--json", "--output", str(output), *options, "--",
                           str(path)], capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode != 0:
        cause = done.stderr.strip().removeprefix("tline: error: ") or "the program was stopped"
        raise (BadInput if done.returncode == BadInput.status else Failure)(cause)
    return json.loads(done.stdout)


def convert(program: str, path: Path, folder: Path, options: Sequence[str]) -> Measurement:
    summary = call(program, "convert", path, folder / "data.csv", options)
    with open(folder / "data.csv", newline="", encoding="utf-8") as file:
        headings, *rows = csv.reader(file)
    axis, *columns = np.array(rows, float).T
    return Measurement(summary, axis, list(zip(headings[1:], columns)))


def analyse(program: str, path: Path, folder: Path, options: Sequence[str]) -> Curves:
    summary = call(program, "tdr", path, folder / "profile.csv", options)
    found = read_curves(folder / "profile.csv")
    if found is None:
        raise Failure(f"{path}: cannot read back its profile")
    return Curves(found.headings, [(trace["name"], columns) for trace, (_, columns)
                                   in zip(summary["traces"], found.curves)], summary)
