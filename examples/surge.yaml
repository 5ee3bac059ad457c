# The open end doubles the wave, and the low source resistance sends it back inverted.
title: A 1.2/50 us lightning impulse into 300 m of open RG-213
line:
  - {length: 300 m, cable: rg213}
source:
  resistance: 12 ohm
  surge: {amplitude: 2 kV, front: 1.2 us, half: 50 us}
load: open
duration: 30 us
