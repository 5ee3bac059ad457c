title: A 15 cm probe in a moist, slightly salty soil
parameters:
  edge: {value: 2 ns, min: 1 ns, max: 6 ns}
  rise: {value: 200 ps, min: 100 ps, max: 800 ps}
  head_length: {value: 5 cm, min: 2 cm, max: 20 cm}
  head_z0: {value: 60 ohm, min: 30 ohm, max: 200 ohm}
  eps: {value: 8, min: 3, max: 60}
  conductivity: {value: 10 mS/m, min: 1 mS/m, max: 200 mS/m}
line:
  - {name: head, length: $head_length, ideal: {z0: $head_z0}}
  - name: rods
    length: 15 cm
    tem:
      z_air: 180 ohm
      dielectric: {eps: $eps, conductivity: $conductivity}
source:
  step: {center: $edge, rise: $rise}
load: open
probes: {input: start}
duration: 20 ns
