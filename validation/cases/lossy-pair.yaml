title: Crosstalk on a lossy symmetric pair
parameters: {r: 5 ohm/m}
line:
  - length: 30 cm
    rlgc:
      r: $r
      l: [[330 nH/m, 65 nH/m], [65 nH/m, 330 nH/m]]
      c: [[110 pF/m, -12 pF/m], [-12 pF/m, 110 pF/m]]
source:
  resistance: 50 ohm
  drive: [1, 0]
  gaussian: {center: 1 ns, width: 200 ps}
load: 100 ohm
probes:
  input: start
  near: {at: start, conductor: 2}
  through: end
  far: {at: end, conductor: 2}
duration: 8 ns
