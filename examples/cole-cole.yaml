# A soil probe. The conductivity keeps the trace from rising back to that of an open end.
title: A step into a saline Cole-Cole soil behind 20 m of lossy lead
line:
  - length: 20 m
    rlgc: {r: 0.04 ohm/m, r_skin: 1.3e-4, l: 250 nH/m, c: 100 pF/m}
  - length: 30 cm
    tem:
      z_air: 200 ohm
      dielectric: {eps_inf: 12, eps_static: 35, tau: 8 ns, alpha: 0.3, conductivity: 30 mS/m}
source:
  resistance: 50 ohm
  step: {center: 4 ns, rise: 1 ns}
load: open
probes: {input: start, tip: end}
duration: 300 ns
