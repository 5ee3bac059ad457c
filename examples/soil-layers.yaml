# Each layer bends the rays by its speed and splits them by its impedance. The moist loam also
# relaxes and conducts, which smears and damps them.
title: A 1 ns pulse on a probe through three layers of soil
line:
  - {name: cable, length: 1.2 m, cable: rg58}
  - {name: dry sand, length: 1 m, tem: {z_air: 250 ohm, dielectric: 3}}
  - name: moist loam
    length: 0.6 m
    tem:
      z_air: 250 ohm
      dielectric: {eps_inf: 14, eps_static: 15, tau: 0.3 ns, conductivity: 1 mS/m}
  - {name: gravel, length: 0.9 m, tem: {z_air: 250 ohm, dielectric: 4}}
source:
  resistance: 150 ohm
  gaussian: {amplitude: 4 V, center: 3 ns, width: 0.6 ns}
load: open
probes: {instrument: start, loam: 2.5 m, tip: end}
duration: 70 ns
snapshots: 500
