# A simply supported steel panel with two ribs, shortened to a stress of 1 MPa. The load factors are thus its buckling stresses.
physics: structure
parameters: { E: 210e3, length: 1500 }
mesh:
  rectangle: { size: [length, 900], cells: [15, 9] }
  steps:
    - group: { name: ribs, where: abs(abs(y - 450) - 150) < 1e-6 }
    - group: { name: skin, where: x > -1 }
order: 2
materials:
  - { on: skin, young: E, poisson: 0.3, thickness: 4 }
  - { on: ribs, young: E, poisson: 0.3, section: { rectangle: [6, 100] } }
conditions:
  - { on: [ymin, ymax], displacement: { z: 0 }, rotation: { y: 0 } }
  - { on: [xmin, xmax], displacement: { x: -x / E, z: 0 }, rotation: { x: 0 } }
  - { at: [0, 0], displacement: { y: 0 } }
analysis: { buckling: 4 }
units: { length: mm }
view: { field: u }
