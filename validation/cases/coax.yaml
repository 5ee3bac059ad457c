# The low-loss line has r = 2.1651e-7 ohm/m.
title: One 50 Hz cycle on the high-loss coax, over one absorption depth
parameters: {length: 202.87 m, r: 2.0794e-5 ohm/m}
line:
  - length: $length
    rlgc: {r: $r, l: 2.0794e-7 H/m, g: 0.5439 S/m, c: 1.6854e-10 F/m}
source:
  resistance: 0 ohm
  trapezoid: {length: 20 ms, rise: 2 ms, carrier: 50 Hz}
load: matched
duration: 200 ms
