"""What a study finds: errors beside their pass marks, and verdicts on published statements."""
import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Check:
    what: str
    reference: str
    error: float
    mark: float

    @property
    def passed(self) -> bool:
        return self.error <= self.mark  # NaN fails

    @property
    def share(self) -> float:
        """Of the mark."""
        return math.inf if math.isnan(self.error) else self.error / self.mark


@dataclass(frozen=True)
class Statement:
    where: str
    claim: str
    holds: str  # "yes", "no" or "partly"
    evidence: str


@dataclass
class Findings:
    checks: dict[tuple[str, str], Check] = field(default_factory=dict)
    statements: list[Statement] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    cases: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)  # runs that failed or warned
    skipped: str = ""  # why

    def check(self, what: str, reference: str, error: float, mark: float) -> None:
        """Of checks with the same words, the worst is kept."""
        new = Check(what, reference, float(error), mark)
        if new.share >= self.checks.get((what, reference), new).share:
            self.checks[what, reference] = new

    def judge(self, where: str, claim: str, holds: Any, evidence: str) -> None:
        """holds is a truth value, or one for each case that the claim was tried on."""
        verdict = "yes" if np.all(holds) else "partly" if np.any(holds) else "no"
        self.statements.append(Statement(where, claim, verdict, evidence))

    @property
    def passed(self) -> bool:
        checks = self.checks.values()
        return not self.faults and bool(checks) and all(check.passed for check in checks)
