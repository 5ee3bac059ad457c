"""The studies, in the order of the report."""
from . import (coax, coupled_pair, debye_substrate, fitting, getsinger, interfaces, loam, locating,
               measured, ngspice, nonlinear, numerics, trapezoid)

STUDIES = (interfaces.STUDY, trapezoid.STUDY, loam.PULSES, loam.VELOCITIES, loam.DEPTHS_STUDY,
           coax.STUDY, getsinger.STUDY, getsinger.FIGURES, debye_substrate.STUDY,
           debye_substrate.RELAXATIONS, coupled_pair.STUDY, locating.STUDY, numerics.STUDY,
           ngspice.STUDY, nonlinear.STUDY, fitting.STUDY, measured.STUDY)
