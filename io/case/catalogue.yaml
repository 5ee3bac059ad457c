# The names that every case may use. Each value is what a case file would say in the name's place,
# and `also` is a second name. "Second-hand" marks figures that come from a transcription, and were
# not checked against the original.
material:
  vacuum:
    about: A permittivity of 1
    source: By definition
    value: 1
  air:
    about: Dry air, 1.0006
    source: Balanis, Advanced Engineering Electromagnetics (second-hand)
    value: 1.0006
  polyethylene:
    also: pe
    about: Polyethylene, 2.25 with a loss tangent of 4e-4 at 10 GHz
    source: &pozar Pozar, Microwave Engineering (second-hand)
    value: {eps: 2.25, loss_tangent: 4e-4, at: 10 GHz}
  xlpe:
    about: Cross-linked polyethylene, 2.3 with a loss tangent of 4e-4 at 1 MHz and down to mains
    source: &typical A typical value; samples differ
    value: {eps: 2.3, loss_tangent: 4e-4, at: 1 MHz, down_to: 1 Hz}
  ptfe:
    also: teflon
    about: PTFE, 2.08 with a loss tangent of 4e-4 at 10 GHz
    source: *pozar
    value: {eps: 2.08, loss_tangent: 4e-4, at: 10 GHz}
  polystyrene:
    about: Polystyrene, 2.54 with a loss tangent of 3.3e-4 at 10 GHz
    source: *pozar
    value: {eps: 2.54, loss_tangent: 3.3e-4, at: 10 GHz}
  pvc:
    about: Plasticised PVC, 3.2 with a loss tangent of 0.03 at 1 MHz and down to mains
    source: *typical
    value: {eps: 3.2, loss_tangent: 0.03, at: 1 MHz, down_to: 1 Hz}
  nylon:
    about: Nylon, 2.84 with a loss tangent of 0.012 at 3 GHz
    source: *typical
    value: {eps: 2.84, loss_tangent: 0.012, at: 3 GHz}
  polyimide:
    about: Polyimide film, 3.4 with a loss tangent of 0.005 at 1 GHz
    source: *typical
    value: {eps: 3.4, loss_tangent: 0.005, at: 1 GHz}
  quartz:
    about: Fused quartz, 3.78 with a loss tangent of 1e-4 at 10 GHz
    source: *typical
    value: {eps: 3.78, loss_tangent: 1e-4, at: 10 GHz}
  alumina:
    about: Alumina, 9.8 with a loss tangent of 3e-4 at 10 GHz
    source: *typical
    value: {eps: 9.8, loss_tangent: 3e-4, at: 10 GHz}
  fr4:
    about: FR-4 laminate, 4.4 with a loss tangent of 0.02 at 1 GHz
    source: *typical
    value: {eps: 4.4, loss_tangent: 0.02, at: 1 GHz}
  ro4003c:
    also: ro4003
    about: Rogers RO4003C, 3.55 with a loss tangent of 0.0027 at 10 GHz
    source: &rogers Rogers' design values (second-hand)
    value: {eps: 3.55, loss_tangent: 0.0027, at: 10 GHz}
  ro4350b:
    also: ro4350
    about: Rogers RO4350B, 3.66 with a loss tangent of 0.0037 at 10 GHz
    source: *rogers
    value: {eps: 3.66, loss_tangent: 0.0037, at: 10 GHz}
  duroid5880:
    also: rt5880
    about: Rogers RT/duroid 5880, 2.2 with a loss tangent of 9e-4 at 10 GHz
    source: *rogers
    value: {eps: 2.2, loss_tangent: 9e-4, at: 10 GHz}
  water:
    about: Pure water at 20 degC, 80.2 when static
    source: Kaatze 1989 (second-hand)
    value: {water: 20 degC}
  methanol:
    about: Methanol at 25 degC, 32.5 when static
    source: &barthel Barthel 1990 (second-hand)
    value:
      eps_inf: 2.79
      poles:
        - {delta: 26.59, tau: 51.5 ps}
        - {delta: 1.01, tau: 7.09 ps}
        - {delta: 2.11, tau: 1.12 ps}
  ethanol:
    about: Ethanol at 25 degC, 24.32 when static
    source: *barthel
    value:
      eps_inf: 2.69
      poles:
        - {delta: 19.83, tau: 163 ps}
        - {delta: 0.67, tau: 8.97 ps}
        - {delta: 1.13, tau: 1.81 ps}
  isopropanol:
    about: Isopropanol at 25 degC, 19.4 when static
    source: *barthel
    value:
      eps_inf: 2.42
      poles:
        - {delta: 15.93, tau: 359 ps}
        - {delta: 0.43, tau: 14.5 ps}
        - {delta: 0.62, tau: 1.96 ps}
  dry_loam:
    also: loam
    about: Dry loam, 7.51 when static
    source: K. Aho, PhD dissertation, University of Vermont, 2024
    value: {eps_inf: 2.44, eps_static: 7.51, tau: 10.32 us}
  clay_loam_2.5:
    about: Puerto Rico clay loam with 2.5 % moisture
    source: &clay Published two-pole fits (second-hand)
    value:
      eps_inf: 3.20
      poles:
        - {delta: 0.75, tau: 2.71 ns}
        - {delta: 0.3, tau: 108 ps}
      conductivity: 0.397 mS/m
  clay_loam_5:
    about: Puerto Rico clay loam with 5 % moisture
    source: *clay
    value:
      eps_inf: 4.15
      poles:
        - {delta: 1.8, tau: 3.79 ns}
        - {delta: 0.6, tau: 151 ps}
      conductivity: 1.11 mS/m
  clay_loam_10:
    about: Puerto Rico clay loam with 10 % moisture
    source: *clay
    value:
      eps_inf: 6.00
      poles:
        - {delta: 2.75, tau: 3.98 ns}
        - {delta: 0.75, tau: 251 ps}
      conductivity: 2.00 mS/m
conductor:
  copper:
    also: cu
    about: Annealed copper, 5.8e7 S/m
    source: The International Annealed Copper Standard
    value: 5.8e7 S/m
  aluminium:
    also: aluminum
    about: Aluminium, 3.816e7 S/m
    source: *pozar
    value: 3.816e7 S/m
  silver:
    about: Silver, 6.173e7 S/m
    source: *pozar
    value: 6.173e7 S/m
  gold:
    about: Gold, 4.098e7 S/m
    source: *pozar
    value: 4.098e7 S/m
  brass:
    about: Brass, 2.564e7 S/m
    source: *pozar
    value: 2.564e7 S/m
  bronze:
    about: Bronze, 1e7 S/m
    source: *pozar
    value: 1e7 S/m
  lead:
    about: Lead, 4.56e6 S/m
    source: *pozar
    value: 4.56e6 S/m
  solder:
    about: Solder, 7e6 S/m
    source: *pozar
    value: 7e6 S/m
  stainless_steel:
    also: stainless
    about: Non-magnetic stainless steel, 1.1e6 S/m
    source: *pozar
    value: 1.1e6 S/m
  nichrome:
    about: Nichrome, 1e6 S/m
    source: *pozar
    value: 1e6 S/m
cable:
  rg58:
    about: RG-58, 50 ohm, from DC to 2.4 GHz
    source: RFS RG58-50JF datasheet
    value:
      z0: 50 ohm
      velocity_factor: 0.66
      dc_resistance: 54 ohm/km
      attenuation:
        - [1 MHz, 1.6 dB/100m]
        - [5 MHz, 3.4 dB/100m]
        - [10 MHz, 4.8 dB/100m]
        - [50 MHz, 10.9 dB/100m]
        - [100 MHz, 15.6 dB/100m]
        - [200 MHz, 24.0 dB/100m]
        - [400 MHz, 34.0 dB/100m]
        - [700 MHz, 49.0 dB/100m]
        - [900 MHz, 57.0 dB/100m]
        - [1000 MHz, 61.0 dB/100m]
        - [1500 MHz, 80.4 dB/100m]
        - [2000 MHz, 100 dB/100m]
        - [2400 MHz, 116 dB/100m]
  rg213:
    about: RG-213, 50 ohm, from DC to 2.4 GHz
    source: RFS RG213-50JF datasheet
    value:
      z0: 50 ohm
      velocity_factor: 0.66
      dc_resistance: 9.9 ohm/km
      attenuation:
        - [1 MHz, 0.6 dB/100m]
        - [5 MHz, 1.5 dB/100m]
        - [10 MHz, 2.0 dB/100m]
        - [50 MHz, 4.6 dB/100m]
        - [100 MHz, 6.8 dB/100m]
        - [200 MHz, 10.2 dB/100m]
        - [400 MHz, 14.5 dB/100m]
        - [700 MHz, 20.2 dB/100m]
        - [900 MHz, 24.5 dB/100m]
        - [1000 MHz, 25.8 dB/100m]
        - [1500 MHz, 33.7 dB/100m]
        - [2000 MHz, 42.1 dB/100m]
        - [2400 MHz, 45.3 dB/100m]
  rg59:
    about: RG-59, 75 ohm, tabled from 1 MHz to 1 GHz
    source: Belden 8263 datasheet (second-hand)
    value:
      z0: 75 ohm
      velocity_factor: 0.66
      attenuation:
        - [1 MHz, 0.6 dB/100ft]
        - [10 MHz, 1.1 dB/100ft]
        - [50 MHz, 2.4 dB/100ft]
        - [100 MHz, 3.4 dB/100ft]
        - [200 MHz, 4.9 dB/100ft]
        - [400 MHz, 7.0 dB/100ft]
        - [700 MHz, 9.7 dB/100ft]
        - [900 MHz, 11.1 dB/100ft]
        - [1000 MHz, 12.0 dB/100ft]
  rg6:
    about: RG-6, 75 ohm, tabled from 1 MHz to 1 GHz
    source: Belden 8215 datasheet (second-hand)
    value:
      z0: 75 ohm
      velocity_factor: 0.66
      attenuation:
        - [1 MHz, 0.4 dB/100ft]
        - [10 MHz, 0.8 dB/100ft]
        - [50 MHz, 1.9 dB/100ft]
        - [100 MHz, 2.7 dB/100ft]
        - [200 MHz, 4.1 dB/100ft]
        - [400 MHz, 5.9 dB/100ft]
        - [700 MHz, 8.1 dB/100ft]
        - [900 MHz, 9.4 dB/100ft]
        - [1000 MHz, 9.8 dB/100ft]
  lmr400:
    about: LMR-400, 50 ohm, from DC to 6 GHz
    source: The maker's 0.122290 sqrt(f) + 0.000260 f dB/100ft, f in MHz (second-hand)
    value:
      z0: 50 ohm
      velocity_factor: 0.85
      dc_resistance: 9.97 ohm/km
      attenuation:
        - [1 MHz, 0.1225 dB/100ft]
        - [3 MHz, 0.2126 dB/100ft]
        - [10 MHz, 0.3893 dB/100ft]
        - [30 MHz, 0.6776 dB/100ft]
        - [100 MHz, 1.249 dB/100ft]
        - [300 MHz, 2.196 dB/100ft]
        - [1000 MHz, 4.127 dB/100ft]
        - [2000 MHz, 5.989 dB/100ft]
        - [4000 MHz, 8.774 dB/100ft]
        - [6000 MHz, 11.03 dB/100ft]
