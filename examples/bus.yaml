title: A bus with three stubs, each ending in a receiver
line:
  - {length: 6 m, ideal: &pair {z0: 120 ohm, velocity_factor: 0.7}}
  - branch: {name: door, line: [{length: 1 m, ideal: *pair}], load: &receiver {r: 20 kohm, c: 15 pF}}
  - {length: 7 m, ideal: *pair}
  - branch: {name: roof, line: [{length: 3 m, ideal: *pair}], load: *receiver}
  - {length: 4 m, ideal: *pair}
  - branch: {name: lamp, line: [{length: 0.5 m, ideal: *pair}], load: *receiver}
  - {length: 3 m, ideal: *pair}
source:
  resistance: 120 ohm
  gaussian: {center: 12 ns, width: 3 ns, amplitude: 2 V}
load: 120 ohm
probes:
  input: start
  roof: {branch: roof, at: end}
  far: end
duration: 240 ns
