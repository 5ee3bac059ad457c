# A cable from the catalogue; `tline list` shows the others. Fold v_receiver at 4 ns for its eye.
title: A 250 Mb/s bit stream through 50 m of RG-58
line:
  - {length: 50 m, cable: rg58}
source:
  prbs: {amplitude: 2 V, rate: 250 Mb/s, order: 7, rise: 1 ns}
load: 50 ohm
probes: {sender: start, receiver: end}
duration: 800 ns
