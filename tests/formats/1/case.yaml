title: Format version 1
parameters: {end: {value: 200 ohm, min: 100 ohm, max: 300 ohm}}
materials:
  damp: {eps_inf: 3, eps_static: 5, tau: 2 ns}
line:
  - {name: lead, length: 40 cm, ideal: {z0: 75 ohm, velocity_factor: 0.8}}
  - shunt: {c: 2 pF}
  - {name: sample, length: 20 cm, tem: {z_air: 120 ohm, dielectric: damp}}
source:
  resistance: 50 ohm
  step: {center: 3 ns, rise: 1 ns}
load: $end
probes: {input: start, output: end}
duration: 20 ns
samples: 201
snapshots: {count: 21, points: 31}
tolerance: 1e-3
grid: {time_step: 2 ps}
