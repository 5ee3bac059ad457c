# Lumped parts, a stretch far shorter than the edge, and a two-pole wet soil in one line.
title: A corroded joint, a crushed spot and a wet stretch, seen by TDR
materials:
  wet:
    eps_inf: 4.15
    conductivity: 1.11 mS/m
    poles: [{delta: 1.8, tau: 3.79 ns}, {delta: 0.6, tau: 151 ps}]
line:
  - {length: 12 m, ideal: {z0: 50 ohm, velocity_factor: 0.66}}
  - series: {r: 8 ohm, l: 15 nH}
  - {length: 7.3 m, ideal: {z0: 50 ohm, velocity_factor: 0.66}}
  - shunt: {c: 6 pF}
  - {length: 4 mm, ideal: {z0: 20 ohm, velocity_factor: 0.5}}
  - {length: 5 m, ideal: {z0: 50 ohm, velocity_factor: 0.66}}
  - {length: 1.7 m, tem: {z_air: 75 ohm, dielectric: wet}}
  - {length: 9 m, ideal: {z0: 50 ohm, velocity_factor: 0.66}}
source:
  resistance: 50 ohm
  step: {center: 5 ns, rise: 1.5 ns}
load: {r: 1 kohm, c: 20 pF}
probes: {input: start, far: end}
duration: 500 ns
