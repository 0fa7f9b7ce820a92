# Simo's round bar, pulled until it necks. It is 1.8% thinner in the middle. Half of it is modelled, in mm and N.
physics: elasticity
model: axisymmetric
order: 2
largeDisplacement: true
parameters: { length: 26.667, radius: 6.413, bulk: 164210, shear: 80193.8 }
mesh:
  triangulate:
    outline:
      - { name: middle, line: [[0, 0], [0.982 * radius, 0]] }
      - { name: end, line: [[radius, length], [0, length]] }
      - { name: axis, line: [[0, length], [0, 0]] }
    size: 0.6 + 0.2 * y
    shape: quadrilateral
materials:
  - young: 9 * bulk * shear / (3 * bulk + shear)
    poisson: (3 * bulk - 2 * shear) / (6 * bulk + 2 * shear)
    plastic: { yield: 450 + 265 * (1 - exp(-16.93 * plasticStrain)) + 129.24 * plasticStrain }
conditions:
  - { on: axis, displacement: { x: 0 } }
  - { on: middle, displacement: { y: 0 } }
  - { on: end, displacement: { y: 7 } }
report:
  neck: { value: "u[0]", at: [0.982 * radius, 0] }
  force: { reaction: end }
view: { field: plasticStrain, scale: 1, edges: true }
units: { length: mm, u: mm, stress: MPa, force: N, neck: mm }
