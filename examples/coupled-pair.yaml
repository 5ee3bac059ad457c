# The odd mode has more of its field in the air and arrives first, which makes the far-end dip.
# Compare the modes with: tline dispersion examples/coupled-pair.yaml --at 1GHz,10GHz
title: Crosstalk between two 50 ohm traces on FR-4
parameters:
  gap: 0.3 mm
line:
  - length: 10 cm
    coupled_microstrip:
      width: 0.35 mm
      gap: $gap
      height: 0.2 mm
      thickness: 35 um
      substrate: fr4
      conductor: copper
source:
  drive: [1, 0]
  step: {amplitude: 2 V, center: 300 ps, rise: 100 ps}
load: 50 ohm
probes:
  through: end
  near: {at: start, conductor: 2}
  far: {at: end, conductor: 2}
duration: 2.5 ns
