"""The inverse problem: layers recovered from a noisy TDR trace."""
import tempfile
from pathlib import Path

import numpy as np

from tline_plot import style

from ..drawing import finish
from ..lab import Lab, Study
from ..layer_trials import NOISE, run_trial

TRIALS = 50


def carry_out(lab: Lab) -> None:
    with tempfile.TemporaryDirectory(prefix="tline-") as folder:
        trials = [run_trial(Path(lab.program), Path(folder), seed) for seed in range(TRIALS)]
    recovered = sum(trial.has_recovered for trial in trials)
    deviations = np.concatenate([trial.deviations for trial in trials])
    inside = np.mean(np.abs(deviations) < 1)
    lab.found.check("Share of the trials with a value off by 10 % or by four sigmas", "the truth",
                    1 - recovered / TRIALS, 0.1 + 1e-9)
    lab.found.check("Share of the errors inside one sigma, less 0.683", "a normal distribution",
                    abs(inside - 0.683), 0.07)
    lab.found.check("Largest rms residual over the noise, less 1", "the noise",
                    max(trial.summary["rms"] for trial in trials) / NOISE - 1, 0.1)
    lab.found.notes.append(f"{recovered} of the {TRIALS} trials recover all nine values, and "
                           f"{100 * inside:.0f} % of the errors lie inside one sigma.")

    errors, spread = lab.panels(1, 2)
    for k, name in enumerate(("depth", "static permittivity", "relaxation time")):
        errors.plot(np.concatenate([(trial.sigma / trial.truth)[k::3] for trial in trials]),
                    np.concatenate([np.abs(trial.value / trial.truth - 1)[k::3]
                                    for trial in trials]),
                    ".", markersize=3, label=name)
    errors.plot([1e-4, 0.2], [1e-4, 0.2], color=style.GREY, linewidth=0.8)
    finish(errors, "Each error beside its sigma", ("sigma / truth", "", True),
           ("error / truth", "", True))
    x = np.linspace(-4, 4, 200)
    spread.hist(deviations, np.linspace(-4, 4, 25), density=True, color=style.SKY, label="fitted")
    spread.plot(x, np.exp(-x ** 2 / 2) / np.sqrt(2 * np.pi), color=style.INK, label="normal")
    finish(spread, "Errors in sigmas", ("error / sigma",), ("density",))


STUDY = Study(
    "fitting", "Recovering three layers",
    """`tline fit` finds the depth, the static permittivity and the relaxation time of three Debye
    layers on an open probe. Each of 50 seeded traces is a closed form with noise of 0.002, and each
    starting value is twice or half the truth.""",
    """A 200 ps step, seen for 50 ns in 1001 samples. Depths of 10 to 40 cm, permittivities of 8 to
    40 that differ by a quarter or more between neighbours, and times of 30 to 300 ps. The bounds
    span a factor of 25 to 100.""", carry_out)
