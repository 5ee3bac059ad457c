# The source and the load are matched, so the outer media have no end.
title: A pulse on two interfaces
line:
  - {length: 1.03 m, tem: {z_air: 75 ohm, dielectric: 2.25}}
  - {length: 0.71 m, tem: {z_air: 360 ohm, dielectric: 4}}
  - {length: 0.53 m, tem: {z_air: 30 ohm, dielectric: 1.44}}
source:
  resistance: matched
  gaussian: {amplitude: 2 V, center: 4 ns, width: 0.8 ns}
load: matched
duration: 50 ns
tolerance: 1e-4
