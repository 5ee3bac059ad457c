title: A fault that closes on a charged cable, and clears
line:
  - {length: 31 m, ideal: {z0: 50 ohm, velocity_factor: 0.66}}
  - shunt: {switch: {closes: 1.5003 us, opens: 2.1019 us, r: 5 ohm}}
  - {length: 17 m, ideal: {z0: 50 ohm, velocity_factor: 0.66}}
source: {resistance: 40 ohm, gaussian: {center: 1.6 us, width: 0.4 us, amplitude: 100 V}}
load: 200 ohm
probes: {input: start, joint: 31 m, far: end}
duration: 4 us
samples: 401
