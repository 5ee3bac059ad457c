title: A diode clamp behind a lossy line
line:
  - {length: 2 m, rlgc: {r: 2 ohm/m, l: 250 nH/m, c: 100 pF/m}}
source: {resistance: 20 ohm, gaussian: {center: 6 ns, width: 1.5 ns, amplitude: 5 V}}
load: {r: 1 kohm, c: 2 pF, diode: {is: 1e-12 A, n: 1.3}}
probes: {input: start, far: end}
duration: 60 ns
