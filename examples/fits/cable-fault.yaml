title: Where is the cable damaged, and how badly?
parameters:
  to_fault: {value: 20 m, min: 2 m, max: 80 m}
  leak: {value: 100 ohm, min: 10 ohm, max: 10 kohm}
  beyond: {value: 30 m, min: 2 m, max: 80 m}
line:
  - {length: $to_fault, cable: rg58}
  - shunt: {r: $leak}
  - {length: $beyond, cable: rg58}
source:
  step: {center: 20 ns, rise: 5 ns}
load: open
probes: {input: start}
duration: 800 ns
