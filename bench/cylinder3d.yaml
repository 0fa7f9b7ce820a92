# Schäfer and Turek's DFG 3D-1Z, on the mesh of cylinder3d.geo. 1219.51 times the force are the coefficients of drag and lift.
physics: navier-stokes
mesh: cylinder3d.msh
materials:
  - { viscosity: 0.001, density: 1 }
conditions:
  - { on: inlet, velocity: [7.2 * y * z * (0.41 - y) * (0.41 - z) / 0.41^4, 0, 0] }
  - { on: [walls, cylinder], velocity: [0, 0, 0] }
report:
  force: { force: cylinder }
