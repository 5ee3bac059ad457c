# z0 and eps_eff belong to the substrate's static permittivity.
title: A 10 ps pulse on microstrip with a Debye substrate
parameters:
  {length: 0.0089916 m, eps_inf: 7.51, eps_static: 10.2, tau: 0.1 ns, z0: 28.6 ohm, eps_eff: 7.51}
line:
  - length: $length
    microstrip:
      substrate: {eps_inf: $eps_inf, eps_static: $eps_static, tau: $tau}
      z0: $z0
      eps_eff: $eps_eff
      fp: 8.96 GHz
      g: 1
source:
  resistance: 0 ohm
  gaussian: {center: 200 ps, width: 6 ps}
load: matched
duration: 400 ps
