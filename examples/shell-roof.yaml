# The roof of Scordelis and Lo: a cylindrical shell under its own weight, on a diaphragm at each end.
# The middle of a free edge sags by 0.3024.
physics: structure
order: 2
mesh:
  interval: { size: 50, origin: -25, cells: 12 }
  steps:
    - translate: [0, 0, 25]
    - rotate: { angle: 40, axis: [1, 0, 0] }
    - revolve: { angle: 80, axis: [-1, 0, 0], layers: 12 }
materials:
  - { young: 4.32e8, poisson: 0, thickness: 0.25 }
conditions:
  - { on: [xmin, xmax], displacement: { y: 0, z: 0 } }
  - { at: [0, 0, 25], displacement: { x: 0 } }
  - { traction: [0, 0, -90] }
report:
  sag: { value: "-u[2]", at: [0, 25 * sin(40 * pi / 180), 25 * cos(40 * pi / 180)] }
