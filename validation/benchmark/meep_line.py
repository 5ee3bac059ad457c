"""python -m benchmark.meep_line JOB.json: Meep in one dimension, with real fields.

A process of its own, so that it is timed as tline and ngspice are. Lengths are in a unit that light
crosses in one unit of time."""
import json
import math
import sys
import time
from pathlib import Path
from typing import Any

import meep


def cross_layers(job: dict[str, Any]) -> Any:
    """The field at the far face of a stack in vacuum, of a sheet of current on its near face."""
    length, margin = sum(thickness for thickness, _ in job["layers"]), job["margin"]
    blocks, position = [], -length / 2
    for thickness, permittivity in job["layers"]:
        blocks.append(meep.Block(size=meep.Vector3(meep.inf, meep.inf, thickness),
                                 center=meep.Vector3(z=position + thickness / 2),
                                 material=meep.Medium(epsilon=permittivity)))
        position += thickness
    center = job["center"]
    pulse = meep.CustomSource(lambda t: -math.exp(-(t - center) ** 2), end_time=2 * center)
    simulation = meep.Simulation(
        cell_size=meep.Vector3(z=length + 4 * margin), dimensions=1, geometry=blocks,
        resolution=job["resolution"], Courant=job["courant"], boundary_layers=[meep.PML(margin)],
        sources=[meep.Source(pulse, meep.Ex, center=meep.Vector3(z=-length / 2))])
    simulation.init_sim()
    fields, far, rows = simulation.fields, meep.vec(length / 2), []
    while fields.time() < job["duration"]:
        for _ in range(1 + int(job["sample_step"] / fields.dt)):
            fields.step()
        rows.append((fields.time(), fields.get_field(meep.Ex, far).real))
    return rows


def count_updates(job: dict[str, Any]) -> Any:
    """Cell updates a second between two walls, with the time of the steps alone."""
    poles = [meep.LorentzianSusceptibility(frequency=0.05, gamma=0.01, sigma=0.5)] * job["poles"]
    simulation = meep.Simulation(
        cell_size=meep.Vector3(z=job["cells"]), dimensions=1, resolution=1, eps_averaging=False,
        default_material=meep.Medium(epsilon=2, E_susceptibilities=poles),
        sources=[meep.Source(meep.GaussianSource(0.1, fwidth=2), meep.Ex, center=meep.Vector3())])
    simulation.init_sim()
    steps, best = 1 + 40_000_000 // job["cells"], 0.0
    for _ in range(4):
        start = time.perf_counter()
        for _ in range(steps):
            simulation.fields.step()
        best = max(best, job["cells"] * steps / (time.perf_counter() - start))
    return best


def main() -> None:
    meep.verbosity(0)
    path = Path(sys.argv[1])
    job = json.loads(path.read_text())
    result = cross_layers(job) if "layers" in job else count_updates(job)
    path.with_suffix(".out").write_text(json.dumps(result))


if __name__ == "__main__":
    main()
