# The echo is the backward wave at the input.
title: The echo of wet ground under dry loam
parameters: {length: 10.287 km}
line:
  - length: $length
    tem: {z_air: 376.730313668 ohm, dielectric: {eps_inf: 2.44, eps_static: 7.51, tau: 10.32 us}}
  - {length: 1 km, tem: {z_air: 376.730313668 ohm, dielectric: 25}}
source:
  resistance: matched
  trapezoid: {amplitude: 2 V, length: 100 us, rise: 10 us, carrier: 10 kHz}
load: matched
probes: {input: start}
duration: 800 us
