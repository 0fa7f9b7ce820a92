# NAFEMS NL1: von Mises plasticity, written by hand as a radial return, on a path of biaxial strain. H is the hardening.
physics: weak
mesh: { rectangle: { size: [1, 1], cells: [2, 2], shape: quadrilateral } }
fields: { u: { components: 2, test: v } }
parameters:
  H: 62.5e3
  mu: 100e3
  bulk: 250e3 / 1.5
  lift: [[1, 0, 0], [0, 1, 0]]
  strain: transpose(lift) * sym(grad(u)) * lift
  trial: 2 * mu * dev(strain - previous(plastic))
  q: sqrt(1.5) * norm(trial)
  stress: 3 * bulk * (strain - dev(strain)) + 2 * mu * dev(strain - plastic)
  alongX: [[0, 0], [2, 2], [4, 2], [6, 0], [8, 0]]
  alongY: [[0, 0], [2, 0], [4, 2], [6, 2], [8, 0]]
history:
  p: { update: "previous(p) + max(0, q - 5 - H * previous(p)) / (3 * mu + H)" }
  plastic: { components: [3, 3], update: previous(plastic) + 1.5 * (p - previous(p)) * trial / q }
residual: inner(lift * stress * transpose(lift), sym(grad(v))) * dx
conditions:
  - { on: [xmin, xmax], u: { x: "2.5e-5 * x * table(8 * t, alongX)" } }
  - { on: [ymin, ymax], u: { y: "2.5e-5 * y * table(8 * t, alongY)" } }
analysis: { loadSteps: 400 }
report:
  vonMises: { value: sqrt(1.5) * norm(dev(stress)), at: [0.3, 0.3] }
view: { field: p }
