# De Vahl Davis's cavity: air rises at a hot wall and sinks at a cold one. Flow and heat are solved together.
# For Ra = 1e3, 1e4, 1e5 and 1e6, he gives the Nusselt numbers 1.118, 2.243, 4.519 and 8.800. Try --set Ra=1e6.
order: 2
parameters: { Ra: 1e5, Pr: 0.71 }
mesh:
  triangulate:
    outline:
      - [0, 0]
      - { line: [[1, 0], [1, 1]], name: cold }
      - { line: [[0, 1], [0, 0]], name: hot }
    size: 0.025 + 0.1 * min(x, 1 - x)
physics:
  navier-stokes:
    materials:
      - { viscosity: Pr, density: 1 }
    conditions:
      - { on: boundary, velocity: [0, 0] }
      - { bodyForce: [0, Ra * Pr * T] }
  heat:
    materials:
      - { conductivity: 1, density: 1, specificHeat: 1, velocity: u }
    conditions:
      - { on: hot, temperature: 1 }
      - { on: cold, temperature: 0 }
report:
  nusselt: { reaction: hot, field: T }
view: { field: T, colorMap: blue-red, streamlines: u, deformation: null }
