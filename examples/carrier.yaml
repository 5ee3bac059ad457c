title: How fast a burst travels in dry loam, by its carrier
# tline sweep examples/carrier.yaml --vary carrier=2kHz:200kHz:21:log
parameters:
  carrier: 10 kHz
line:
  - {length: 5 km, tem: {z_air: 376.73 ohm, dielectric: dry_loam}}
source:
  resistance: 0
  gaussian: {center: 400 us, width: 100 us, carrier: $carrier}
load: matched
probes: {surface: start, deep: end}
duration: 1.5 ms
