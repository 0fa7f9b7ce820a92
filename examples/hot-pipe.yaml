# A steel pipe that is hot inside, in millimetres and megapascals. Heat is solved first, then the stress that it causes.
# At the radius r of either wall, the hoop stress is E α ΔT / (2 (1 - ν)) (1 / ln(b / a) - 2 (a b / r)² / (b² - a²)).
order: 2
mesh:
  triangulate:
    outline:
      - { line: [[10, 0], [20, 0]], name: cutY }
      - { arc: [[20, 0], [0, 20]], center: [0, 0], name: outer }
      - { line: [[0, 20], [0, 10]], name: cutX }
      - { arc: [[0, 10], [10, 0]], center: [0, 0], name: inner }
    size: 0.6
physics:
  heat:
    materials:
      - { conductivity: 50 }
    conditions:
      - { on: inner, temperature: 120 }
      - { on: outer, temperature: 20 }
  elasticity:
    model: plane-strain
    warming: T - 20
    materials:
      - { young: 210e3, poisson: 0.3, expansion: 12e-6 }
    conditions:
      - { on: cutX, displacement: { x: 0 } }
      - { on: cutY, displacement: { y: 0 } }
report:
  innerHoop: { value: "stress[1, 1]", at: [10, 0] }
  outerHoop: { value: "stress[1, 1]", at: [20, 0] }
view: { field: vonMises, deformation: null }
