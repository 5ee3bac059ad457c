# A plane wave in a Debye soil. The higher frequencies are absorbed first, so the centroid slows
# with depth. The pulse has corners, which makes a tight tolerance dear: see docs/method.md.
title: One 10 kHz cycle in dry loam, at 0.1, 1 and 3 absorption depths
materials:
  loam: {eps_inf: 2.44, eps_static: 7.51, tau: 10.32 us}
line:
  - length: 30.861 km
    tem: {z_air: 376.730313 ohm, dielectric: loam}
source:
  resistance: 0 ohm
  trapezoid: {amplitude: 1 V, length: 100 us, rise: 10 us, carrier: 10 kHz}
load: matched
probes: {input: start, shallow: 1.0287 km, one_depth: 10.287 km, deep: end}
duration: 800 us
