"""A diode, an arrester and a fault, against ngspice."""
import shutil

from tline_plot import style

from .. import spice
from ..drawing import TIME, VOLTAGE, finish, over
from ..lab import Case, Lab, Skip, Study, peak, record_error

LIGHT = 299792458.0
MARK = 2e-3


def source(center: float, width: float, amplitude: float, resistance: float) -> list[str]:
    return [f"Bsource drive 0 V={amplitude}*exp(-((time-{center})/{width})^2)",
            f"Rsource drive input {resistance}"]


def ideal(near: str, far: str, z0: float, delay: float) -> str:
    return f"T{near} {near} 0 {far} 0 z0={z0} td={delay} rel=10 abs=1e9"


CLAMP = [*source(6e-9, 1.5e-9, 5, 20), "Oline input 0 far 0 line",
         ".model line ltra r=2 l=250e-9 c=100e-12 len=2 nocontrol rel=2 abs=2",
         "Rload far 0 1k", "Cload far 0 2p", "Dload far 0 clamp", ".model clamp d is=1e-12 n=1.3"]
ARRESTER = [*source(2e-6, 0.5e-6, 1.5e6, 300), ideal("input", "joint", 400, 200 / LIGHT),
            "Barrester joint 0 I=pwl(v(joint), -80e3,-20e3, -60e3,-1e3, -50e3,-10, 50e3,10, "
            "60e3,1e3, 80e3,20e3)", ideal("joint", "far", 30, 150 / 0.6 / LIGHT), "Cload far 0 1n"]
FAULT = [*source(1.6e-6, 0.4e-6, 100, 40), ideal("input", "joint", 50, 31 / 0.66 / LIGHT),
         "Vgate gate 0 pwl(0 0 1.500299u 0 1.500301u 1 2.101899u 1 2.101901u 0)",
         "Sfault joint 0 gate 0 fault", ".model fault sw vt=0.5 ron=5 roff=1e12",
         ideal("joint", "far", 50, 17 / 0.66 / LIGHT), "Rload far 0 200"]
CIRCUITS = (("clamp", "A diode clamp", CLAMP, 10e-12), ("arrester", "An arrester", ARRESTER, 2e-10),
            ("fault", "A closing fault", FAULT, 2e-11))


def carry_out(lab: Lab) -> None:
    if not shutil.which("ngspice"):
        raise Skip("ngspice is not installed")
    panels = lab.panels(2, 3)
    for k, (name, title, circuit, step) in enumerate(CIRCUITS):
        run = lab.run(Case(f"validation/cases/{name}.yaml"))
        lab.found.check("Error estimate", "the tolerance", run.attributes["error_estimate"], 1e-3)
        theirs = spice.simulate(lab.folder, [*circuit, ".options reltol=1e-6"],
                                [probe.name for probe in run.probes], step, run.time)
        for probe, voltage, colour in zip(run.probes, theirs, style.COLOURS):
            lab.found.check(f"{title}: voltage, FDTD", "ngspice",
                            record_error(run, probe.name, voltage), MARK)
            over(panels[k], run.time, probe.voltage, voltage, probe.name, colour)
            panels[3 + k].plot(run.time, (probe.voltage - voltage) / peak(voltage), color=colour,
                               lw=1)
        finish(panels[k], title, TIME, VOLTAGE, fontsize=7)
        finish(panels[3 + k], "FDTD less ngspice", TIME, ("difference / peak",))


STUDY = Study(
    "nonlinear", "Nonlinear and switched parts",
    """A diode clamp behind a lossy line, an arrester's table between an overhead line and a cable,
    and a fault that closes and clears, each against ngspice at every sample. The tolerance is the
    default, 1e-3.""",
    "The fault's times, so that no jump falls on a sample, where neither program has a value.",
    carry_out, is_quick=True)
