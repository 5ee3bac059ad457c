"""The page docs/validation.md."""
import re
import textwrap
from typing import Iterable, Sequence

from .findings import Findings
from .lab import Study

Outcome = tuple[Study, Findings]

INTRODUCTION = """\
# Validation

<!-- Written by scripts/validate from validation/suite/; change those, not this page. -->

`scripts/validate` repeats every study, in about five minutes on two cores. It rewrites this page,
and exits with 1 on a miss. `--quick` runs the studies marked quick, as the tests do, and names
choose others; both write to `build/validation/` instead. `--faults` puts a 1 % error into each
Debye coefficient of the FDTD's update in turn, and requires the quick studies to catch it.

Section, figure and table numbers are those of K. Aho, *Analysis of Ultra-wideband Voltage Pulse
Propagation on Dispersive Absorptive Transmission Lines*, PhD dissertation, University of Vermont,
2024. The studies compare with its numbers and statements; its figures were not at hand.

A waveform's error is in the [tolerance's measure](case-file.md#tolerance), and its mark is the
tolerance that the solver was given. Other errors are relative. In the figures, a broad pale band is
the reference, and a thin line or a dot is tline's FDTD or its `dispersion`.
"""

MISPRINTS = """\
## Misprints

The closed forms correct these.

| where | misprint |
|---|---|
| 2.13b, 2.14b, 2.16b | The backward current's sign is wrong |
| 2.39 to 2.43 | The wave goes as exp(-γz), not exp(+γz); 2.40 lacks Γ₂₃, which 2.42 has |
| 2.71 and A.2; 4.2 and 2.49 | Each pair uses opposite signs for time |
| 2.78 | The real group velocity is 2.76, not the real part of the complex one |
| 3.1, 3.5 | The first is a two-wire line's resistance; the second lacks a square root |
| 3.67, 3.70, 3.73, 3.75 | "ε_s -" is missing in front; Appendix B's eq. 1 has it |
| 4.31, 4.32, 4.34 | Factors of j and 2j are stray or missing |
| 4.33 | (1 + b/a) belongs in the numerator |
| Section 4.4.2 | One cycle in 10 ps is 100 GHz, not 1 THz |
| Section 4.4.3 | The text has 100 GHz where the captions have 1 GHz |
"""


def short(value: float) -> str:
    """Such as 3.1e-4."""
    if value >= 0.1:
        return f"{value:.2g}"
    return f"{value:.1e}".replace("e-0", "e-").replace(".0e", "e")


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines) + "\n"


def paragraph(text: str) -> str:
    return textwrap.fill(" ".join(text.split()), 100, break_long_words=False,
                         break_on_hyphens=False) + "\n"


def verdict(found: Findings) -> str:
    return "skipped" if found.skipped else "passes" if found.passed else "**misses**"


def summary_row(study: Study, found: Findings) -> list[str]:
    anchor = re.sub(r"[^\w -]", "", study.title.lower()).replace(" ", "-")
    held = sum(statement.holds == "yes" for statement in found.statements)
    worst = max((check.share for check in found.checks.values()), default=None)
    return [f"[{study.title}](#{anchor})", f"`{study.name}`" + ", quick" * study.is_quick,
            verdict(found), "" if worst is None else f"{worst:.2f}",
            f"{held} of {len(found.statements)}" if found.statements else ""]


def section(study: Study, found: Findings, root: str) -> list[str]:
    cases = ", ".join(f"[{path.rsplit('/', 1)[-1]}]({root}/{path})" for path in found.cases)
    parts = [f"## {study.title}\n", paragraph(study.about + (f" Cases: {cases}." if cases else ""))]
    if found.skipped:
        return [*parts, paragraph(f"Skipped: {found.skipped}.")]
    if study.chosen:
        parts.append(paragraph("**Chosen here:** " + study.chosen))
    parts.append(paragraph(
        f"The figure shows other people's data, so it goes to `build/validation/{study.name}.png`."
        if study.shows_others_data else f"![{study.title}](validation/{study.name}.png)"))
    parts.append(table(["what", "against", "error", "mark"], (
        [check.what, check.reference, short(check.error) + " **missed**" * (not check.passed),
         short(check.mark)] for check in found.checks.values())))
    if found.statements:
        parts.append(table(["where", "statement", "holds", "found"], (
            [each.where, each.claim, each.holds.replace("no", "**no**"), each.evidence]
            for each in found.statements)))
    return [*parts, *map(paragraph, found.notes),
            *(paragraph("**Fault:** " + fault) for fault in found.faults)]


def page(outcomes: Sequence[Outcome], root: str) -> str:
    """root is the path from the page to the project."""
    summary = table(["study", "name", "result", "largest error / mark", "statements that hold"],
                    (summary_row(*outcome) for outcome in outcomes))
    sections = [part for outcome in outcomes for part in section(*outcome, root)]
    return "\n".join([INTRODUCTION, summary, *sections, MISPRINTS])
