# The hinged cylindrical roof of Sze, Liu and Lo, under a force at its centre. It snaps through at 2226 N, and the arc-length
# method follows the load down to 519 N and up again.
physics: structure
largeDisplacement: true
mesh:
  interval: { size: 508, origin: -254, cells: 14 }
  steps:
    - translate: [0, 0, 2540]
    - rotate: { angle: 18 / pi, axis: [1, 0, 0] }
    - revolve: { angle: 36 / pi, axis: [-1, 0, 0], layers: 14 }
materials:
  - { young: 3102.75, poisson: 0.3, thickness: 12.7 }
conditions:
  - { on: [start, end], displacement: [0, 0, 0] }
  - { at: [0, 0, 2540], force: [0, 0, -3000] }
analysis: { arcLength: { loadFactor: 1 } }
report:
  sag: { value: "-u[2]", at: [0, 0, 2540] }
view: { field: u, scale: 5, edges: true }
units: { length: mm, u: mm, stress: MPa, sag: mm }
