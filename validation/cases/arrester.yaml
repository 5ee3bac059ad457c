title: An arrester between an overhead line and a cable
line:
  - {length: 200 m, ideal: {z0: 400 ohm}}
  - shunt:
      iv: [[-80 kV, -20 kA], [-60 kV, -1 kA], [-50 kV, -10 A], [50 kV, 10 A], [60 kV, 1 kA],
           [80 kV, 20 kA]]
  - {length: 150 m, ideal: {z0: 30 ohm, velocity_factor: 0.6}}
source: {resistance: 300 ohm, gaussian: {center: 2 us, width: 0.5 us, amplitude: 1500 kV}}
load: {c: 1 nF}
probes: {input: start, joint: 200 m, far: end}
duration: 12 us
