"""Carry out the studies, and write the report."""
import argparse
import os
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from tline_plot import saving, style

from . import report
from .drawing import save_small
from .findings import Findings
from .lab import ROOT, Lab, Skip
from .studies import STUDIES


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "scripts/validate", description="Check tline against closed forms, the dissertation, "
        "ngspice and measurements. The whole suite rewrites docs/validation.md.",
        epilog="Studies: " + ", ".join(study.name for study in STUDIES) + ". With --faults alone, "
        "it checks that the quick studies catch a 1 % error in each Debye coefficient.")
    parser.add_argument("names", nargs="*", metavar="STUDY", help="run only these")
    parser.add_argument("--quick", action="store_true", help="run only the quick studies")
    parser.add_argument("--program", type=Path, default=ROOT / "build/tline", help="to validate")
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared/data",
                        help="the folder of measurements; without it, their study is skipped")
    parser.add_argument("--output", type=Path, help="the folder for the report and the figures")
    options = parser.parse_args()
    for name in set(options.names) - {study.name for study in STUDIES}:
        parser.error(f"no study is named '{name}'; see --help")
    return options


def carry_out(options: argparse.Namespace, index: int) -> tuple[Findings, float]:
    study, start = STUDIES[index], time.monotonic()
    style.apply()
    with tempfile.TemporaryDirectory(prefix="tline-") as folder:
        lab = Lab(options.program.resolve(), Path(folder), options.data)
        try:
            study.carry_out(lab)
            apart = study.shows_others_data and options.output == ROOT / "docs"
            save_small(lab.figure, (ROOT / "build" if apart else options.output) / "validation"
                       / f"{study.name}.png")
        except Skip as cause:
            lab.found.skipped = str(cause)
        except Exception as cause:  # one study's failure must not hide the others' results
            lab.found.faults.append(f"{type(cause).__name__}: {cause}")
    return lab.found, time.monotonic() - start


def print_outcome(name: str, found: Findings, seconds: float) -> None:
    print(f"{name:<20}{report.verdict(found).strip('*'):<10}{seconds:5.0f} s  {found.skipped}")
    for check in found.checks.values():
        if not check.passed:
            print(f"    missed: {check.what}, against {check.reference}: {check.error:.2g}, with a "
                  f"mark of {check.mark:.2g}")
    for fault in found.faults:
        print("    fault:", fault)
    sys.stdout.flush()


def main() -> int:
    options = parse_options()
    chosen = [k for k, study in enumerate(STUDIES) if study.name in options.names
              or (study.is_quick if options.quick else not options.names)]
    whole = len(chosen) == len(STUDIES)
    options.output = options.output or ROOT / ("docs" if whole else "build/validation")
    outcomes = []
    with ProcessPoolExecutor(min(len(chosen), len(os.sched_getaffinity(0)))) as pool:
        for k, (found, seconds) in zip(chosen, pool.map(partial(carry_out, options), chosen)):
            print_outcome(STUDIES[k].name, found, seconds)
            outcomes.append((STUDIES[k], found))
    path = options.output / "validation.md"
    path.parent.mkdir(parents=True, exist_ok=True)
    saving.write(report.page(outcomes, os.path.relpath(ROOT, options.output)).encode(), path)
    print("Wrote", os.path.relpath(path))
    return int(not all(found.passed or found.skipped for _, found in outcomes))


if __name__ == "__main__":
    sys.exit(main())
