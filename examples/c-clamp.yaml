# Is this steel C-clamp safe under 6 kN? Golovin's curved bar has a peak stress of 193.2 MPa.
physics: elasticity
mesh: ../meshes/c-clamp.msh
model: plane-stress
thickness: 20
materials: [{ young: 210e3, poisson: 0.3 }]
conditions: [{ on: foot, displacement: [0, 0] }, { on: jaw, totalForce: [0, 6000] }]
outputs: { safety: 355 / vonMises }
report:
  peak: { max: vonMises }
  place: { maxAt: vonMises }
  leastSafety: { min: safety }
units: { length: mm, u: mm, vonMises: MPa }
view: { field: safety }
