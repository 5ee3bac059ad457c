# The cable is short beside the surge, so the step varies: short while the line rings, long after.
title: A 1.2/50 us lightning impulse into 30 m of RG-213 with a light load
line:
  - {length: 30 m, cable: rg213}
source:
  resistance: 12 ohm
  surge: {amplitude: 4 kV, front: 1.2 us, half: 50 us}
load: 200 ohm
duration: 100 us
