title: A laminate, from 100 mm of microstrip between two connectors
parameters:
  eps: {value: 3, min: 2, max: 10}
  loss_tangent: {value: 0.01, min: 0.001, max: 0.05}
materials:
  board: {eps: $eps, loss_tangent: $loss_tangent, at: 1 GHz}
line:
  - &connector {length: 12.47 mm, ideal: {z0: 50 ohm}}
  - length: 100 mm
    microstrip: {width: 3 mm, height: 1.55 mm, thickness: 50 um, substrate: board, conductor: copper}
  - *connector
