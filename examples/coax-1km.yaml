# A long cable from its dimensions. Skin effect gives the pulse its long tail.
# See its loss with: tline dispersion examples/coax-1km.yaml
title: A 50 ns pulse down 1 km of copper and polyethylene coax
line:
  - length: 1 km
    coax:
      inner_diameter: 2.26 mm
      outer_diameter: 7.89 mm
      shield_thickness: 0.2 mm
      conductor: 5.8e7 S/m
      dielectric: {eps: 2.25, loss_tangent: 3.0e-4, at: 100 MHz}
source:
  resistance: 50 ohm
  gaussian: {center: 150 ns, width: 30 ns}
load: open
probes: {input: start, middle: 400 m, far: end}
duration: 14 us
