// Plain labels and help for the keys of problem files. A key that is not here is labelled by its own name.
import type { Path } from "../text/values.ts";

type Words = readonly [label: string, help: string];

/** By the key, or by what it stands under and the key. The forms list keys in this order. */
const WORDS: Readonly<Record<string, Words>> = {
  physics: ["Physics", "The kind of physics, which gives the keys of materials and conditions; or several, by kind."],
  mesh: ["Mesh", "The name of a mesh file, or a description of a mesh to make."],
  model: ["Model", "What a 2D mesh stands for. In an axisymmetric model, x is the radius."],
  order: ["Element order", "The degree of the shape functions. The default is the mesh's; stresses want 2."],
  parameters: ["Parameters", "Names for numbers, expressions, tables and fields. A plain number gets a slider."],
  materials: ["Materials", "Every cell needs one. Where two overlap, the later holds."],
  conditions: ["Conditions", "Supports and loads. Loads add up; where prescribed values meet, the later holds."],
  constraints: ["Constraints", "Ties between unknowns: periodic sides, sliding, equations."],
  interactions: ["Interactions", "What joins the parts of the model."],
  tie: ["Tie", "Two groups that are joined, whether or not their nodes match."],
  terms: ["Terms", "Weak forms that are added to the equations."],
  bounds: ["Bounds", "By field: limits that hold at the nodes."],
  analysis: ["Analysis", "What to compute. The default is the steady state."],
  steps: ["Steps", "One after another, each with its own conditions, analysis and report."],
  "mesh.steps": ["Steps", "Changes to the mesh, one after another."],
  initial: ["Initial values", "By field: its value at t = 0, or where Newton's method starts."],
  initialRate: ["Initial rates", "By field: its rate at t = 0."],
  outputs: ["Outputs", "Names for more fields, for reports, result files and the picture."],
  report: ["Reports", "Names for the numbers to work out."],
  units: ["Units", "Labels for lengths, fields and reports. Nothing is converted."],
  sweep: ["Sweep", "By parameter: its values. Each value, or each combination, is solved."],
  solver: ["Solver", "How linear systems are solved. What is left out is chosen from the problem."],
  quadrature: ["Quadrature", "Degrees of integration, in place of those that the equations need."],
  view: ["View", "The settings that the picture opens with."],
  on: ["On", "A group, a face such as face:7, or a list of them. Left out, it means every cell."],
  at: ["At", "A point. A prescribed value needs a node there."],

  spring: ["Spring", "A stiffness along its line or a direction, or one for each component."],
  dashpot: ["Dashpot", "Force per velocity, given as a spring is."],
  rotationalSpring: ["Rotational spring", "Moment per radian."],
  rotationalDashpot: ["Rotational dashpot", "Moment per rate of rotation."],
  between: ["Between", "Two ends: points, names of remote points, or groups of one node."],
  along: ["Along", "A group, each of whose lines is a spring."],
  direction: ["Direction", "The one along which a spring acts."],
  foundation: ["Foundation", "Stiffness per area, or on lines per length."],
  "interactions.mass": ["Point mass", "At a point, at each node of a group, or at a remote point."],
  "interactions.inertia": ["Rotary inertia", "One number, three about the axes, or a matrix."],
  rigid: ["Rigid body", "A group that moves with a remote point."],
  distributed: ["Distributed coupling", "A group whose mean motion a remote point has."],
  point: ["Remote point", "The name of a rigid body or a distributed coupling."],
  bolt: ["Bolt", "Its shank or a section through it. In a condition, its name."],
  preload: ["Preload", "The force that a bolt is tightened to."],
  shortening: ["Shortening", "The length that a bolt is tightened by."],
  of: ["Of", "The name of an interaction."],

  young: ["Young's modulus", "Steel has 210e3 MPa. An orthotropic material takes three."],
  poisson: ["Poisson's ratio", "Steel has 0.3. An orthotropic material takes three: 12, 13 and 23."],
  conductivity: ["Conductivity", "A number, one for each axis, or a matrix."],
  permeability: ["Permeability", "In magnetics, the absolute one. In Darcy flow, a conductivity."],
  permittivity: ["Permittivity", "The absolute one."],
  viscosity: ["Viscosity", "The dynamic one."],
  speed: ["Speed of sound", "An imaginary part damps the wave."],
  area: ["Area", "Of the cross-section."],
  inertia: ["Second moment", "Of the cross-section. In 3D, two: about the local y and z."],
  torsion: ["Torsion constant", "Of the cross-section, in 3D."],
  density: ["Density", "Mass per volume. Gravity, modes and runs in time need it."],
  specificHeat: ["Specific heat", "Per mass. Runs in time need it."],
  thickness: ["Thickness", "Of a shell, a layer or a wall; or the depth of a plane model or a sheet."],
  layers: ["Layers", "Of a shell, from the bottom to the top. What a layer leaves out is the material's own."],
  "layers.angle": ["Angle", "In degrees, from the section's first axis towards its second."],
  section: ["Section", "Of a beam: one shape, an outline, or numbers. With an area alone, it is a truss."],
  "section.rectangle": ["Rectangle", "[width, height], along the local y and z."],
  "section.circle": ["Circle", "Its radius or its diameter."],
  "section.pipe": ["Pipe", "Its outer radius or diameter, and the thickness of its wall."],
  "section.box": ["Box", "Its outer width and height, and the thickness of its walls."],
  "section.i": ["I", "Its width and height, and the thicknesses of its web and its flanges."],
  "section.outline": ["Outline", "A flat mesh of the section: a file, or a description of one."],
  offset: ["Offset", "Of a shell's middle along its normal, or of a beam's centroid as [y, z]."],
  membrane: ["Membrane", "A surface that carries forces in its plane alone."],
  releases: ["Releases", "The ends of a beam's cells at which some section forces are zero."],
  warmingGradient: ["Warming gradient", "Per length along a shell's normal, or along a beam's local y and z."],
  expansion: ["Thermal expansion", "Strain per degree of warming."],
  largeDisplacement: ["Large displacement", "Equilibrium is sought in the deformed body, and loads follow it."],
  law: ["Law", "How the stress follows from the strain."],
  element: ["Element", "Mixed for a nearly incompressible solid; enhanced or reduced for bricks that bend."],
  shear: ["Shear moduli", "Of an orthotropic material: 12, 13 and 23."],
  stiffness: ["Stiffness", "A 6 × 6 matrix in the order 11, 22, 33, 12, 13, 23."],
  shearArea: ["Shear area", "With one, a beam is Timoshenko's."],
  up: ["Up", "A vector in the plane of a beam's local x and z."],
  storativity: ["Storativity", "Runs in time need it."],
  remanence: ["Remanence", "The flux density of a permanent magnet."],
  melting: ["Melting", "A latent heat, taken up linearly from the solidus to the liquidus."],
  perimeter: ["Perimeter", "Of a wire or a rod, for the heat that leaves along it."],

  displacement: ["Displacement", "Prescribed. A component that is left out is free."],
  rotation: ["Rotation", "Prescribed, in radians. A component that is left out is free."],
  totalForce: ["Total force", "Spread evenly over the selection."],
  "elasticity.pressure": ["Pressure", "Force per area. A positive one pushes."],
  "structure.pressure": ["Pressure", "Force per area. A positive one pushes on a solid, and on the top of a shell."],
  traction: ["Traction", "Force per area, along the axes."],
  force: ["Point force", "At a point, or at each node of a group."],
  moment: ["Moment", "At a point, or at each node of a group."],
  lineLoad: ["Line load", "Force per length of a member, or of the edge of a shell."],
  totalMoment: ["Total moment", "Spread evenly over the selection."],
  lineMoment: ["Line moment", "Moment per length of a beam, or of the edge of a shell."],
  gravity: ["Gravity", "An acceleration. The materials need a density."],
  bodyForce: ["Body force", "Force per volume."],
  centrifugal: ["Centrifugal load", "Of a steady turn. The materials need a density."],
  "centrifugal.speed": ["Speed", "In radians per unit of time."],
  contact: ["Rigid obstacle", "The distance to it, as an expression in the position."],
  temperature: ["Temperature", "Prescribed."],
  convection: ["Convection", "To surroundings at an ambient temperature."],
  coefficient: ["Coefficient", "Of convection: power per area and degree. In an equation: the factor of a value."],
  emissivity: ["Emissivity", "From 0 to 1."],
  ambient: ["Ambient", "The temperature of the surroundings."],
  velocity: ["Velocity", "In a condition, prescribed. In a material, that of a flow which carries the heat."],
  pressure: ["Pressure", "Prescribed."],
  flux: ["Flux", "Per area, into the body."],
  radiation: ["Radiation", "To surroundings at an ambient temperature."],
  source: ["Source", "Per volume."],
  power: ["Power", "At a point."],
  slip: ["Slip wall", "No flow across, and no shear stress."],
  potential: ["Potential", "Prescribed."],
  surfaceCharge: ["Surface charge", "Per area."],
  charge: ["Charge", "Per volume."],
  currentDensity: ["Current density", "Current per area. In 2D it runs along z."],
  acceleration: ["Acceleration", "Of a wall, along its normal."],
  impedance: ["Impedance", "Of a wall."],
  absorbing: ["Absorbing", "Lets out a wave that meets it head on."],
  incident: ["Incident wave", "The pressure of a wave that enters through an absorbing side."],
  axes: ["Axes", "Two vectors: the first axis, and one in the plane of the first two."],

  warming: ["Warming", "The temperature above that of no stress."],
  damping: ["Damping", "Rayleigh's factors on the mass and the stiffness."],
  "damping.stiffness": ["Stiffness", "The factor on the stiffness."],
  frequency: ["Frequency", "In hertz, for a harmonic field."],
  absoluteZero: ["Absolute zero", "For radiation: 0, or -273.15 for degrees Celsius."],
  modes: ["Modes", "How many of the lowest to find."],
  "modes.inertia": ["Count by inertia", "Shows that no mode was missed."],
  "modes.preload": ["Preload", "Whether the loads stiffen or soften the body."],
  "harmonic.preload": ["Preload", "Whether the loads of the steps before stiffen or soften the body."],
  participation: ["Participation", "Lists the participation factors and the effective masses."],
  buckling: ["Buckling", "How many of the lowest load factors to find."],
  harmonic: ["Harmonic response", "The steady response to loads that oscillate."],
  frequencies: ["Frequencies", "In hertz: a list, or a range."],
  "harmonic.modes": ["By modes", "How many to superpose. Without it, each frequency is solved directly."],
  "harmonic.damping": ["Modal damping", "The fraction of critical damping in all the modes, or in each."],
  lossFactor: ["Loss factor", "Structural damping: the stiffness is multiplied by 1 + i times this."],
  "time.modes": ["By modes", "How many to superpose, in place of a scheme."],
  "time.damping": ["Modal damping", "The fraction of critical damping in all the modes, or in each."],
  alpha: ["Alpha", "Of the scheme hht: from -1/3, which damps high frequencies most, to 0."],
  time: ["In time", "Steps from t = 0."],
  end: ["End", "Of a run in time, the last time. Of an extrusion or a revolution, the name of its last side."],
  step: ["Step", "The time step, or the index of a step in a result file."],
  scheme: ["Scheme", "The default is bdf2, or newmark for equations of second order in time."],
  frames: ["Frames", "About how many steps are kept for the results."],
  loadSteps: ["Load steps", "Loads a nonlinear problem in so many steps, with t going from 0 to 1."],
  newton: ["Newton's method", "Its tolerance and its limits."],
  adapt: ["Adaptive mesh", "Refines triangles or tetrahedra where the error is."],

  max: ["Greatest value", "Of an expression, over the selection or the whole model."],
  maxAt: ["Place of the greatest", "The point where an expression is greatest."],
  min: ["Least value", "Of an expression, over the selection or the whole model."],
  minAt: ["Place of the least", "The point where an expression is least."],
  mean: ["Mean", "Of an expression, over the selection or the whole model."],
  "report.value": ["Value at a point", "An expression, such as u[0]."],
  integral: ["Integral", "Of an expression, over the selection's cells, or over its sides if it has none."],
  reaction: ["Reaction", "What the supports on a selection exert, or all of them: a force, or the heat that flows in."],
  tieForce: ["Force through a tie", "What the second group of a tie exerts on the first."],
  tieMoment: ["Moment through a tie", "What the second group of a tie exerts on the first, about a point."],
  tieFlow: ["Flow through a tie", "The heat that enters the first group of a tie from the second."],
  inflow: ["Inflow", "The heat or the fluid that enters through some sides, or the charge on them."],
  "report.force": ["Force on", "What the body or the flow exerts on the supports of a selection."],
  derivative: ["Derivative of", "The name of another report."],
  error: ["Error of", "The name of another report, whose discretisation error is estimated."],
  by: ["By", "Of a derivative, the parameter. Of an extrusion, its length or its vector."],
};

const RANKS = Object.keys(WORDS);

/** The name in `WORDS` of the last key of a path. The path may start with the kind of physics. */
function entryFor(path: Path): string | undefined {
  const key = String(path.at(-1));
  const names = [
    ...path
      .slice(0, -1)
      .map((above) => `${above}.${key}`)
      .reverse(),
    key,
  ];
  return names.map((name) => RANKS.find((each) => each.toLowerCase() === name.toLowerCase())).find(Boolean);
}

export function labelOf(path: Path): string {
  const entry = entryFor(path);
  const words = String(path.at(-1)).replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return entry ? WORDS[entry][0] : words.replace(/^[a-z](?=.)/, (letter) => letter.toUpperCase());
}

export function helpOf(path: Path): string | undefined {
  return WORDS[entryFor(path) ?? ""]?.[1];
}

/** Some keys under a path: the common ones first. */
export function inOrder(path: Path, keys: readonly string[]): string[] {
  const rankOf = (key: string): number => RANKS.indexOf(entryFor([...path, key]) ?? "") + 1 || RANKS.length + 1;
  return keys.toSorted((a, b) => rankOf(a) - rankOf(b));
}
