# The pulse arrives after 6.67 ns, at the static permittivity, not after 4.72 ns.
title: A relaxation far faster than the pulse still slows it
line:
  - length: 1 m
    tem:
      z_air: 100 ohm
      dielectric: {eps_inf: 2, eps_static: 4, tau: 1 ps}
source:
  resistance: 50 ohm
  gaussian: {center: 5 ns, width: 1 ns}
load: 50 ohm
probes: {input: start, far: end}
duration: 20 ns
