# A fluid cools the heated walls of a channel. The flow is on the fluid's cells, and the heat is on all of them.
# Away from the ends, the outside is warmer than the middle by q (5 h / (8 kFluid) + d / kWall), which is 0.875.
order: 2
parameters: { q: 1, h: 1, d: 0.5, kFluid: 1, kWall: 2 }
mesh:
  triangulate:
    size: 0.25
    regions:
      - outline:
          - { line: [[0, -h - d], [12, -h - d]], name: heated }
          - { line: [[12, h + d], [0, h + d]], name: heated }
      - name: fluid
        outline:
          - { line: [[0, -h], [12, -h]], name: wetted }
          - { line: [[12, h], [0, h]], name: wetted }
          - { line: [[0, h], [0, -h]], name: inlet }
physics:
  navier-stokes:
    on: fluid
    materials:
      - { viscosity: 0.1, density: 1 }
    conditions:
      - { on: inlet, velocity: [1.5 * (1 - (y / h)^2), 0] }
      - { on: wetted, velocity: [0, 0] }
  heat:
    materials:
      - { conductivity: kWall, density: 1, specificHeat: 1 }
      - { on: fluid, conductivity: kFluid, density: 1, specificHeat: 5, velocity: u }
    conditions:
      - { on: inlet, temperature: 0 }
      - { on: heated, flux: q }
report:
  middle: { value: T, at: [7, 0] }
  outside: { value: T, at: [7, h + d] }
view: { field: T, arrows: u, deformation: null, contours: 20 }
