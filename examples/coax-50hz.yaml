# The wave diffuses rather than travels, so the implicit scheme is chosen.
title: One 50 Hz cycle diffusing through one absorption depth of leaky coax
line:
  - length: 202.87 m
    rlgc: {r: 2.0794e-5 ohm/m, l: 2.0794e-7 H/m, g: 0.5439 S/m, c: 1.6854e-10 F/m}
source:
  resistance: 0 ohm
  trapezoid: {length: 20 ms, rise: 2 ms, carrier: 50 Hz}
load: matched
probes: {input: start, far: end}
duration: 80 ms
