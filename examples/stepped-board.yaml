# The reflection coefficient that a TDR shows is 2 V(input) - v(source).
title: A stepped microstrip on FR-4, from its drawing and its laminate
materials:
  board: {eps: 4.45, loss_tangent: 0.0174, at: 1 GHz}
line:
  - {name: connector, length: 12.47 mm, ideal: {z0: 50 ohm}}
  - {length: 50 mm, microstrip: {width: 3 mm, height: 1.55 mm, thickness: 50 um, substrate: board, conductor: copper}}
  - {length: 20 mm, microstrip: {width: 8 mm, height: 1.55 mm, thickness: 50 um, substrate: board, conductor: copper}}
  - {length: 20 mm, microstrip: {width: 1 mm, height: 1.55 mm, thickness: 50 um, substrate: board, conductor: copper}}
  - {length: 50 mm, microstrip: {width: 3 mm, height: 1.55 mm, thickness: 50 um, substrate: board, conductor: copper}}
  - {name: far connector, length: 12.47 mm, ideal: {z0: 50 ohm}}
source:
  resistance: 50 ohm
  step: {center: 500 ps, rise: 150 ps}
load: 50 ohm
probes: {input: start}
duration: 3.5 ns
