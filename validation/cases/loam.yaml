title: One 10 kHz cycle in dry loam, over one absorption depth
parameters: {length: 10.287 km}
line:
  - length: $length
    tem: {z_air: 376.730313668 ohm, dielectric: {eps_inf: 2.44, eps_static: 7.51, tau: 10.32 us}}
source:
  resistance: 0 ohm
  trapezoid: {length: 100 us, rise: 10 us, carrier: 10 kHz}
load: matched
duration: 500 us
