title: A 10 ps pulse on Veghte and Balanis's microstrip
parameters: {length: 0.354 in, eps: 10.2, z0: 28.6 ohm, eps_eff: 7.51, fp: 8.96 GHz}
line:
  - length: $length
    microstrip: {substrate: $eps, z0: $z0, eps_eff: $eps_eff, fp: $fp, g: 1}
source:
  resistance: 0 ohm
  gaussian: {center: 60 ps, width: 6 ps}
load: matched
duration: 200 ps
