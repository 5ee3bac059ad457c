"""Locating an interface in loam from the time of its echo."""
import numpy as np

from tline_plot import style
from tline_plot.results import Array

from .. import exact
from ..cycles import CENTROID_MARK, PARSEVAL
from ..drawing import TIME, VOLTAGE, finish, over
from ..lab import Case, Lab, Study
from .loam import LINE, long_enough, send_cycle

CASE = Case("validation/cases/buried-layer.yaml")
CARRIER, WET = 1e4, 25
PULSE = exact.cycle(CARRIER)


def echo_of(depth: float) -> exact.OfS:
    def transform(s: Array) -> Array:
        index = np.sqrt(exact.LOAM(s))
        return np.asarray(LINE.wave(PULSE, 2 * depth)(s) * (index - np.sqrt(WET))
                          / (index + np.sqrt(WET)))
    return transform


def carry_out(lab: Lab) -> None:
    echoes, errors = lab.panels(1, 2)
    depths = np.array([0.25, 0.5, 1, 1.5, 2, 3])
    places, delays, colours = depths * LINE.depth(CARRIER), [], iter(style.COLOURS)
    start = exact.energy_and_centroid(PULSE.transform, LINE.admittance, CARRIER)[1]
    for depth, z in zip(depths, places):
        pair = lab.both(CASE.set(length=z).replace(duration=long_enough(CARRIER, 2 * z),
                                                   tolerance=3e-4))
        time, probe = pair.fdtd.time, pair.fdtd.probes[0]
        echo = exact.inverse(echo_of(z), time)
        lab.check_records(pair, "input", PULSE.at(time) + echo, "the inverse transform")
        arrival = exact.energy_and_centroid(echo_of(z), LINE.admittance, CARRIER)[1]
        lab.check_figures(pair, "Echo's centroid delay",
                          lambda run: run.probes[0].backward.time - run.probes[0].forward.time,
                          arrival - start, PARSEVAL, CENTROID_MARK)
        delays.append(probe.backward.time - probe.forward.time)
        if depth in (0.5, 1.5, 3):
            over(echoes, time, probe.voltage - PULSE.at(time), echo, f"at {depth:g} z_d",
                 next(colours))
    finish(echoes, "The echo", TIME, VOLTAGE)

    # The centroid's delay against distance comes from loam alone, with no knowledge of the layer.
    plain = send_cycle(lab, CARRIER, np.geomspace(0.3, 8, 16)).fdtd.probes
    estimates = {"group velocity": LINE.group_velocity(CARRIER) * np.array(delays) / 2,
                 "phase velocity": LINE.phase_velocity(CARRIER) * np.array(delays) / 2,
                 "centroid velocity": np.interp(
                     delays, [p.net.time - plain[0].net.time for p in plain],
                     [p.z / 2 for p in plain])}
    off = {name: 100 * (estimate / places - 1) for name, estimate in estimates.items()}
    for (name, values), marker in zip(off.items(), "os^"):
        errors.plot(depths, values, marker + "-", ms=4, lw=1, label="by the " + name)
    finish(errors, "Where the interface seems to be", ("depth / z_d",), ("error in depth, %",))
    group, centroid = off["group velocity"], off["centroid velocity"]
    lab.found.judge("2.3.3", "The group velocity gives too short a distance", (group < 0).all(),
                    f"It gives one {group.min():.0f} to {group.max():.0f} % too long, since the "
                    "pulse is slower than it")
    lab.found.judge("2.3.3", "That error grows with distance", (np.diff(np.abs(group)) > 0).all(),
                    f"From {group[0]:.0f} % at 0.25 z_d to {group[-1]:.0f} % at 3 z_d")
    lab.found.judge("5.2", "The centroid velocity locates the interface better",
                    np.abs(centroid) < np.abs(group),
                    f"It is {abs(centroid[2]):.1f} % off at 1 z_d and {abs(centroid[-1]):.1f} % at "
                    f"3 z_d. At 0.25 z_d the reflection's own lead puts it "
                    f"{abs(centroid[0]):.0f} % off, and cancels the group velocity's error")


STUDY = Study(
    "locating", "Locating an interface in loam",
    """One 10 kHz cycle echoes from a layer under dry loam. The delay between the centroids of the
    pulse and its echo is turned into a depth with each velocity.""",
    "a layer of ε = 25, at 0.25 to 3 absorption depths.", carry_out)
