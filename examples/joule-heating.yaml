# A current heats a notched copper strip, and the heat raises its resistance, so the two are solved together. A steady current
# obeys the equation of electrostatics, with the conductivity as the permittivity and D as the current density.
# By the Wiedemann–Franz law, T² = T0² + V (U - V) / lorenz in a conductor of any shape. That peaks at 438.7 K.
order: 2
parameters: { U: 0.1, T0: 300, k: 400, lorenz: 2.44e-8 }
mesh:
  triangulate:
    outline:
      - [-0.01, -0.004]
      - { arc: [[-0.0025, -0.004], [0, -0.0015]], center: [0, -0.004] }
      - { arc: [[0, -0.0015], [0.0025, -0.004]], center: [0, -0.004] }
      - { line: [[0.01, -0.004], [0.01, 0.004]], name: anode }
      - { arc: [[0.0025, 0.004], [0, 0.0015]], center: [0, 0.004] }
      - { arc: [[0, 0.0015], [-0.0025, 0.004]], center: [0, 0.004] }
      - { line: [[-0.01, 0.004], [-0.01, -0.004]], name: cathode }
    size: 0.0005
physics:
  electrostatics:
    thickness: 0.001
    materials:
      - { permittivity: k / (lorenz * T) }
    conditions:
      - { on: cathode, potential: 0 }
      - { on: anode, potential: U }
  heat:
    thickness: 0.001
    materials:
      - { conductivity: k }
    conditions:
      - { on: [anode, cathode], temperature: T0 }
      - { source: "dot(D, E)" }
report:
  hottest: { value: T, at: [0, 0] }
  current: { reaction: anode, field: V }
  heat: { reaction: [anode, cathode], field: T }
view: { field: T, streamlines: D }
