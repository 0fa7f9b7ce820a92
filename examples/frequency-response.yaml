# A simply supported steel plate under a pressure that oscillates, with 2% of damping in each mode: NAFEMS 13H. At the first
# resonance, 2.377 Hz, the centre swings by 45.42 mm.
physics: structure
mesh: { rectangle: { size: [10, 10], cells: [8, 8] } }
order: 2
materials:
  - { young: 200e9, poisson: 0.3, density: 8000, thickness: 0.05 }
conditions:
  - { on: [xmin, xmax], displacement: [0, 0, 0], rotation: { x: 0 } }
  - { on: [ymin, ymax], displacement: [0, 0, 0], rotation: { y: 0 } }
  - { pressure: 100 }
analysis:
  harmonic: { frequencies: { from: 0, to: 14, count: 29 }, modes: 16, damping: 0.02 }
report:
  amplitude: { value: "abs(u[2])", at: [5, 5] }
  stress: { value: "abs(stressTop[0, 0])", at: [5, 5] }
units: { length: m, u: m, frequency: Hz, amplitude: m, stress: Pa }
