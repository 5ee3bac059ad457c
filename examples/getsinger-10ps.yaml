# The low frequencies run ahead, since more of their field is in the air.
title: A 10 ps pulse along 0.354 in of microstrip on alumina
line:
  - length: 0.354 in
    microstrip: {substrate: 10.2, z0: 28.6 ohm, eps_eff: 7.51, fp: 8.96 GHz, g: 1}
source:
  resistance: 0 ohm
  gaussian: {center: 200 ps, width: 6 ps}
load: matched
probes: {far: end}
duration: 450 ps
