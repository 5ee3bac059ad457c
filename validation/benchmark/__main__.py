"""Take the measurements, and write the report."""
import argparse
import os
import sys
import tempfile
from pathlib import Path

from suite.drawing import save_small
from suite.lab import ROOT
from suite.report import table
from tline_plot import saving

from . import kernels, races, report, scaling, sweeps
from .bench import Bench

PARTS = {"ngspice": races.against_ngspice, "meep": races.against_meep, "start": races.start_up,
         "updates": kernels.against_meep, "limits": kernels.against_limits,
         "threads": kernels.on_two_threads, "runs": scaling.whole_runs,
         "skipping": scaling.skipping, "memory": scaling.memory, "methods": scaling.both_methods,
         "sweeps": sweeps.measure}


def main() -> int:
    parser = argparse.ArgumentParser(
        "scripts/benchmark", epilog="Parts: " + ", ".join(PARTS) + ".",
        description="Time tline beside ngspice, Meep and the core's limits. The whole benchmark "
        "rewrites docs/performance.md.")
    parser.add_argument("names", nargs="*", metavar="PART", help="measure and print only these")
    names = parser.parse_args().names
    for name in set(names) - set(PARTS):
        parser.error(f"no part is named '{name}'; see --help")

    with tempfile.TemporaryDirectory(prefix="tline-") as folder:
        bench = Bench(Path(folder))
        try:
            for name in names or PARTS:
                PARTS[name](bench)
        except RuntimeError as cause:
            print("benchmark: error:", cause, file=sys.stderr)
            return 1
    if names:
        print(*(table(*each) for each in bench.tables.values()), sep="\n", end="")
        return 0
    path = ROOT / "docs/performance.md"
    save_small(report.figure(bench.scores), path.with_suffix(".png"))
    saving.write(report.page(bench).encode(), path)
    print("Wrote", os.path.relpath(path))
    return 0


if __name__ == "__main__":
    sys.exit(main())
