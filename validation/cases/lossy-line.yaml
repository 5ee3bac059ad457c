title: A pulse on a lossy line between two mismatched resistors
line:
  - {length: 10.1 m, rlgc: {r: 2 ohm/m, l: 250 nH/m, c: 100 pF/m}}
source:
  resistance: 20 ohm
  gaussian: {center: 20 ns, width: 4 ns}
load: 200 ohm
duration: 300 ns
