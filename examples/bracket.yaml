# A steel bracket, bolted to a wall and pressed down at its free end. Millimetres, newtons and megapascals.
physics: elasticity
mesh: ../meshes/bracket.msh
parameters: { load: 10 }
materials:
  - { young: 210e3, poisson: 0.3 }
conditions:
  - { on: bolts, displacement: [0, 0, 0] }
  - { on: load, traction: [0, 0, -load] }
report:
  force: { integral: load, on: load }
  support: { reaction: bolts }
