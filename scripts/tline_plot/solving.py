"""Getting from the program what a picture needs and the given file lacks."""
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

from . import results
from .errors import BadInput, Failure
from .results import Dispersion, Run


@dataclass(frozen=True)
class Case:
    program: str
    path: Path
    settings: Sequence[str]  # NAME=VALUE
    folder: Path  # for the files in between
    stored_in: str = ""  # the result that it was taken from

    def call(self, command: str, output: str, options: Sequence[str]) -> tuple[Any, list[str]]:
        """Returns what the command wrote, and its warnings."""
        words = [self.program, command, "--quiet", "--output", str(self.folder / output), *options,
                 *(f"--set={setting}" for setting in self.settings), "--", str(self.path)]
        done = subprocess.run(words, stderr=subprocess.PIPE, encoding="utf-8", errors="replace")
        said = done.stderr.strip()
        if self.stored_in:
            said = said.replace(str(self.path), f"the case in {self.stored_in}")
            said = said.replace(f"{self.folder}/", "")
        if done.returncode != 0:
            cause = said.removeprefix("tline: error: ") or "the solver was stopped"
            if self.stored_in and "cannot open" in cause:
                cause += "; draw the case file instead"
            if cause.endswith("choose one by number or name"):
                cause += ", with --segment"
            raise (BadInput if done.returncode == BadInput.status else Failure)(cause)
        if said:
            print(said, file=sys.stderr)
        return (results.read(self.folder / output, self.stored_in or str(self.path)),
                [line.removeprefix("tline: warning: ") for line in said.splitlines()])

    def run(self, method: str, options: Sequence[str]) -> Run:
        run: Run = self.call("run", method + ".nc", ["--method", method, *options])[0]
        return run

    def dispersion(self, options: Sequence[str]) -> tuple[Dispersion, list[str]]:
        return self.call("dispersion", "dispersion.csv", options)


def case_of(run: Run, program: str, folder: Path) -> tuple[Case, list[str]]:
    """The case that a result holds, and the options that sampled it."""
    if "case" not in run.attributes:
        raise BadInput(f"{run.name}: a CSV file holds no case; draw the .nc file or the case file")
    path = folder / "case.yaml"
    path.write_text(run.attributes["case"], "utf-8")
    samples = [f"--{line}" for line in run.attributes["overrides"].splitlines()
               if line.startswith("samples=")]
    return Case(program, path, run.settings, folder, run.name), samples
