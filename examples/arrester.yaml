title: A lightning surge into a cable, with an arrester at its entrance
# A 400 ohm overhead line brings a surge of 300 kV, so its open-circuit voltage is twice that.
line:
  - name: arrester
    shunt:
      iv: [[-80 kV, -20 kA], [-68 kV, -5 kA], [-60 kV, -1 kA], [-52 kV, -10 A], [-42 kV, -1 mA],
           [42 kV, 1 mA], [52 kV, 10 A], [60 kV, 1 kA], [68 kV, 5 kA], [80 kV, 20 kA]]
  - name: cable
    length: 400 m
    coax: {inner_diameter: 18 mm, outer_diameter: 34 mm, dielectric: 2.3, conductor: copper}
source:
  resistance: 400 ohm
  surge: {front: 1.2 us, half: 50 us, amplitude: 600 kV}
load: {c: 1 nF}   # a transformer
probes: {arrester: start, transformer: end}
duration: 30 us
