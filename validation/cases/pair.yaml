title: A pulse on one strip of a pair
line:
  - length: 10 cm
    coupled_microstrip: {width: 1.5 mm, gap: 1 mm, height: 1 mm, substrate: 4.8, statics: garg_bahl}
source:
  resistance: 0 ohm
  drive: [1, 0]
  gaussian: {center: 400 ps, width: 50 ps}
load: matched
probes:
  input: start
  driven: end
  victim: {at: end, conductor: 2}
duration: 1.6 ns
