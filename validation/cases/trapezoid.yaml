title: One cycle under a trapezoid, delayed by a line without loss
parameters: {length: 1000 km}
line:
  - {length: $length, ideal: {z0: 50 ohm}}
source:
  resistance: 0 ohm
  trapezoid: {length: 20 ms, rise: 2 ms, carrier: 50 Hz}
load: matched
duration: 40 ms
samples: 16001
