# Every splice sends an echo back. To get a centroid at a probe, gate it:
#   probes: {input: {at: start, gate: [0, 30 ns]}, far: {at: end, gate: [450 ns, 490 ns]}}
title: A 2 ns pulse through 100 m of spliced 50 and 71 ohm cable
line:
  - {length: 10.1 m, rlgc: {r: 0.5 ohm/m, l: 250 nH/m, c: 100 pF/m}}
  - {length: 14.5 m, rlgc: {r: 0.5 ohm/m, l: 300 nH/m, c: 60 pF/m}}
  - {length: 6.43 m, rlgc: {r: 0.5 ohm/m, l: 250 nH/m, c: 100 pF/m}}
  - {length: 13.7 m, rlgc: {r: 0.5 ohm/m, l: 300 nH/m, c: 60 pF/m}}
  - {length: 8.11 m, rlgc: {r: 0.5 ohm/m, l: 250 nH/m, c: 100 pF/m}}
  - {length: 9.2 m, rlgc: {r: 0.5 ohm/m, l: 300 nH/m, c: 60 pF/m}}
  - {length: 13.27 m, rlgc: {r: 0.5 ohm/m, l: 250 nH/m, c: 100 pF/m}}
  - {length: 9.1 m, rlgc: {r: 0.5 ohm/m, l: 300 nH/m, c: 60 pF/m}}
  - {length: 10.49 m, rlgc: {r: 0.5 ohm/m, l: 250 nH/m, c: 100 pF/m}}
  - {length: 5.1 m, rlgc: {r: 0.5 ohm/m, l: 300 nH/m, c: 60 pF/m}}
source:
  resistance: 50 ohm
  gaussian: {amplitude: 1 V, center: 10 ns, width: 2 ns}
load: 50 ohm
probes: {input: start, middle: 47.3 m, far: end}
duration: 1.2 us
snapshots: 600
