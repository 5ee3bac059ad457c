"""ngspice's lossy and coupled lines, on the same circuits."""
import shutil

from matplotlib.axes import Axes

from tline_plot import style
from tline_plot.results import Array

from .. import exact, spice
from ..drawing import TIME, VOLTAGE, finish, over
from ..lab import Case, Lab, Pair, Skip, Study, peak, record_error
from .numerics import C, L, LENGTH, LOAD, LOSSY, LOSSY_WAVES, PULSE, R, SOURCE, terminated

PAIR = Case("validation/cases/lossy-pair.yaml")
PAIR_PULSE = exact.Gaussian(1e-9, 200e-12)
ENDS = [spice.gaussian_source("drive", PULSE), f"Rsource drive input {SOURCE}",
        f"Rload output 0 {LOAD}"]
SINGLE_MODELS = {
    "LTRA": ["Oline input 0 output 0 line", f".model line ltra r={R} l={L} c={C} len={LENGTH}"],
    "TXL": ["Yline input 0 output 0 line",
            f".model line txl r={R} l={L} g=0 c={C} length={LENGTH}"]}
PAIR_ENDS = [spice.gaussian_source("drive", PAIR_PULSE), "R1 drive input 50", "R2 near 0 50",
             "R3 through 0 100", "R4 far 0 100"]
PEER_MARK = 2e-3


def compare(lab: Lab, pair: Pair, model: str, theirs: list[Array], truth: list[Array],
            waves: Axes, errors: Axes) -> None:
    worst = 0.0
    for probe, voltage, expected, colour in zip(pair.fdtd.probes, theirs, truth, style.COLOURS):
        lab.found.check("Voltage, FDTD", f"ngspice's {model}",
                        record_error(pair.fdtd, probe.name, voltage), PEER_MARK)
        worst = max(worst, peak(voltage - expected) / peak(expected))
        over(waves, pair.fdtd.time, probe.voltage, voltage, probe.name, colour)
        errors.plot(pair.fdtd.time, (voltage - expected) / peak(expected), color=colour, lw=1)
    finish(waves, f"FDTD over {model}", TIME, VOLTAGE, fontsize=7)
    finish(errors, f"Its own error: {worst:.1e}", TIME, ("error / peak",))


def cpl(r: float) -> list[str]:
    return ["Ppair input near 0 through far 0 pair",
            f".model pair cpl length=0.3 r={r} 0 {r} l=330e-9 65e-9 330e-9 g=0 0 0 "
            "c=110e-12 -12e-12 110e-12"]


def ladder(sections: int) -> list[str]:
    """The lossy pair as pi sections of resistors, coupled inductors and capacitors."""
    dz, parts = 0.3 / sections, []
    nodes = [[start, *(f"{start}{k}" for k in range(1, sections)), end]
             for start, end in (("input", "through"), ("near", "far"))]
    for k in range(sections + 1):
        share = dz / 2 if k in (0, sections) else dz
        parts.append(f"Cm{k} {nodes[0][k]} {nodes[1][k]} {12e-12 * share}")
        parts += [f"C{side}_{k} {nodes[side][k]} 0 {98e-12 * share}" for side in (0, 1)]
    for k in range(sections):
        for side in 0, 1:
            parts += [f"R{side}_{k} {nodes[side][k]} m{side}_{k} {5 * dz}",
                      f"L{side}_{k} m{side}_{k} {nodes[side][k + 1]} {330e-9 * dz}"]
        parts.append(f"K{k} L0_{k} L1_{k} {65 / 330}")
    return parts


def pair_voltages(r: float, time: Array) -> list[Array]:
    """At input, near, through and far. Equal resistors leave the two modes apart."""
    modes = [terminated(exact.rlgc(r, 330e-9 + sign * 65e-9, 0, 110e-12 - sign * 12e-12),
                        PAIR_PULSE, 0.3, 50, 100) for sign in (1, -1)]
    return [exact.inverse(lambda s: (modes[0](z, s)[0] + sign * modes[1](z, s)[0]) / 2, time)
            for z in (0, 0.3) for sign in (1, -1)]


def carry_out(lab: Lab) -> None:
    if not shutil.which("ngspice"):
        raise Skip("ngspice is not installed")
    panels = lab.panels(2, 4)
    single, lossless, lossy = (lab.both(case.replace(tolerance=1e-4))
                               for case in (LOSSY, PAIR.set(r=0), PAIR))
    truth = [exact.inverse(lambda s: LOSSY_WAVES(z, s)[0], single.fdtd.time) for z in (0, LENGTH)]
    time = lossy.fdtd.time
    circuits = [*((model, single, truth, ENDS + lines, 50e-12)
                  for model, lines in SINGLE_MODELS.items()),
                ("CPL", lossless, pair_voltages(0, time), PAIR_ENDS + cpl(0), 2e-12),
                ("ladder", lossy, pair_voltages(5, time), PAIR_ENDS + ladder(600), 1e-12)]
    for k, (model, pair, truth, circuit, step) in enumerate(circuits):
        names = [probe.name for probe in pair.fdtd.probes]
        for name, expected in zip(names, truth):
            lab.check_records(pair, name, expected, "the inverse transform")
        compare(lab, pair, model, spice.simulate(lab.folder, circuit, names, step, pair.fdtd.time),
                truth, panels[k], panels[4 + k])
    error = max(peak(voltage - expected) / peak(expected) for voltage, expected in zip(
        spice.simulate(lab.folder, PAIR_ENDS + cpl(5), names, 2e-12, time), truth))
    lab.found.notes.append(f"On the lossy pair, CPL is {100 * error:.1f} % from the closed form, "
                           "so it cannot serve as a reference there.")


STUDY = Study(
    "ngspice", "ngspice",
    """A lossy line by ngspice's LTRA and TXL models, a pair without loss by its CPL model, and a
    lossy pair as a ladder of 600 sections, all between mismatched resistors. The lower panels show
    ngspice against the closed form.""",
    "", carry_out, is_quick=True)
