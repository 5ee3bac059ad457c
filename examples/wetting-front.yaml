# Any quantity of a cross-section may taper, and so may the material.
title: A soil probe through a wetting front, behind a cable from its datasheet
line:
  - length: 5 m
    cable:
      z0: 50 ohm
      velocity_factor: 0.8
      dc_resistance: 30 ohm/km
      attenuation: [[10 MHz, 3.3 dB/100m], [100 MHz, 10.8 dB/100m], [3 GHz, 68 dB/100m]]
  - name: rods
    length: 60 cm
    two_wire:
      diameter: 5 mm
      spacing: 20 mm
      conductor: stainless_steel
      dielectric: {from: clay_loam_10, to: clay_loam_2.5}
source:
  step: {center: 2 ns, rise: 600 ps}
load: open
probes: {input: start}
duration: 90 ns
