# A partial discharge. The screens, not the insulation, cause most of the loss above 10 MHz.
title: A discharge pulse in 800 m of 30 kV cable with semiconducting screens
materials:
  screen: {eps_inf: 1000, conductivity: 0.1 S/m}
line:
  - length: 800 m
    coax:
      inner_diameter: 38.1 mm
      outer_diameter: 57.1 mm
      shield_thickness: 0.3 mm
      conductor: 3.5e7 S/m
      layers:
        - {thickness: 0.9 mm, dielectric: screen}
        - {thickness: 8 mm, dielectric: {eps: 2.3, loss_tangent: 4.0e-4, at: 1 MHz}}
        - {dielectric: screen}
source:
  resistance: matched
  gaussian: {center: 100 ns, width: 20 ns}
load: matched
probes: {input: start, middle: 300 m, far: end}
duration: 6 us
