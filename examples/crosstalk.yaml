# Matrices per metre, with c in Maxwell form. Only the first trace is driven.
title: Near- and far-end crosstalk on three unequal traces
line:
  - length: 25 cm
    rlgc:
      r: [[6, 0.5, 0.2], [0.5, 7, 0.5], [0.2, 0.5, 6]]
      l: [[330 nH/m, 65 nH/m, 20 nH/m], [65 nH/m, 350 nH/m, 55 nH/m], [20 nH/m, 55 nH/m, 310 nH/m]]
      c: [[110 pF/m, -12 pF/m, -1 pF/m], [-12 pF/m, 105 pF/m, -9 pF/m], [-1 pF/m, -9 pF/m, 118 pF/m]]
source:
  resistance: [50 ohm, 50 ohm, 75 ohm]
  drive: [1, 0, 0]
  step: {center: 400 ps, rise: 120 ps}
load: [50 ohm, 100 ohm, 50 ohm]
probes:
  through: {at: end, conductor: 1}
  near: {at: start, conductor: 2}
  far: {at: end, conductor: 2}
duration: 6 ns
