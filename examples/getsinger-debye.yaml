# z0 and eps_eff belong to the substrate's static permittivity.
title: The same microstrip on a Debye substrate
line:
  - length: 0.354 in
    microstrip:
      substrate: {eps_inf: 7.51, eps_static: 10.2, tau: 0.1 ns}
      z0: 28.6 ohm
      eps_eff: 7.51
      fp: 8.96 GHz
      g: 1
source:
  resistance: 0 ohm
  gaussian: {center: 200 ps, width: 6 ps}
load: matched
probes: {far: end}
duration: 800 ps
