# The reflection coefficient that an instrument shows is 2 V(input) - v(source).
# Try another liquid with: --set eps=33
title: A 10.2 cm TDR probe in water, with values fitted to a measured trace
parameters:
  eps: 84.3
line:
  - name: probe head
    length: 13.46 cm
    ideal: {z0: 108.1 ohm}
  - name: rods
    length: 10.2 cm
    tem:
      z_air: 187.1 ohm
      dielectric: {eps_inf: 5.2, eps_static: $eps, tau: 9.47 ps}
source:
  resistance: 50 ohm
  step: {amplitude: 1 V, center: 2.599 ns, rise: 488 ps}
load: open
probes: {input: start}
duration: 20.1 ns
