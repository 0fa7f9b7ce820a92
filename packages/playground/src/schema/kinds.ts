// What the schema does not say of each kind of physics: what is usual in it.

/** A quantity whose peak is often asked for. */
export interface Peak {
  readonly label: string;
  /** Of its report. */
  readonly name: string;
  readonly of: string;
  readonly least?: boolean;
}

export interface Kind {
  readonly label: string;
  /** The keys that a new material asks for. */
  readonly material: readonly string[];
  readonly fields: readonly string[];
  readonly peaks: readonly Peak[];
  /** The conditions that prescribe an unknown, and so have a reaction. */
  readonly prescribed: readonly string[];
  /** The label and the name of a reaction's report. */
  readonly reaction?: readonly [label: string, name: string];
  /** The conditions that supply it through sides, if it has an `inflow`. */
  readonly supplies?: readonly string[];
  /** Whether its conditions are supports and loads. */
  readonly mechanical?: boolean;
  /** The dimension of its vectors, if that is not the mesh's. */
  readonly dimension?: number;
  /** The labels of the usual systems of units, by what the system is called. */
  readonly units?: Readonly<Record<string, Readonly<Record<string, string>>>>;
}

const DISPLACEMENT: Peak = { label: "Largest displacement", name: "displacement", of: "norm(u)" };
const MECHANICAL = {
  prescribed: ["displacement", "rotation"],
  reaction: ["Reaction", "reaction"],
  mechanical: true,
} as const;
const FLOW = {
  fields: ["u", "p", "vorticity"],
  peaks: [{ label: "Peak speed", name: "peakSpeed", of: "norm(u)" }],
  prescribed: ["velocity"],
  reaction: ["Reaction", "reaction"],
} as const;

const SOLID = {
  ...MECHANICAL,
  units: {
    "mm, N, MPa": { length: "mm", u: "mm", force: "N", stress: "MPa", vonMises: "MPa" },
    "m, N, Pa": { length: "m", u: "m", force: "N", stress: "Pa", vonMises: "Pa" },
    "in, lbf, psi": { length: "in", u: "in", force: "lbf", stress: "psi", vonMises: "psi" },
  },
  material: ["young", "poisson", "density"],
  fields: ["u", "vonMises", "stress", "principalStress", "strain"],
  peaks: [{ label: "Peak stress", name: "peakStress", of: "vonMises" }, DISPLACEMENT],
};

const KINDS: Readonly<Record<string, Kind>> = {
  elasticity: { ...SOLID, label: "Elasticity", prescribed: ["displacement"] },
  structure: {
    ...SOLID,
    label: "Structure",
    dimension: 3,
    fields: [
      ...SOLID.fields,
      ...["rotation", "stressTop", "stressBottom", "vonMisesTop", "vonMisesMiddle", "vonMisesBottom", "layerStress"],
      ...["membraneForce", "bendingMoment", "transverseShear"],
      ...["axialForce", "shearForce", "moment", "maxAxialStress", "minAxialStress", "shearStress"],
    ],
  },
  heat: {
    label: "Heat",
    units: {
      "m, W, °C": { length: "m", time: "s", T: "°C", inflow: "W", heatFlux: "W/m²" },
      "m, W, K": { length: "m", time: "s", T: "K", inflow: "W", heatFlux: "W/m²" },
    },
    material: ["conductivity", "density", "specificHeat"],
    fields: ["T", "heatFlux"],
    peaks: [
      { label: "Hottest", name: "hottest", of: "T" },
      { label: "Coldest", name: "coldest", of: "T", least: true },
    ],
    prescribed: ["temperature"],
    reaction: ["Heat flow", "heatFlow"],
    supplies: ["flux", "convection", "radiation"],
  },
  truss: {
    ...MECHANICAL,
    label: "Truss",
    material: ["young", "area", "density"],
    fields: ["u", "axialForce", "stress"],
    peaks: [{ label: "Peak stress", name: "peakStress", of: "abs(stress)" }, DISPLACEMENT],
  },
  frame: {
    ...MECHANICAL,
    label: "Frame",
    material: ["young", "area", "inertia", "density"],
    fields: ["u", "rotation", "axialForce", "shearForce", "moment"],
    peaks: [{ label: "Peak moment", name: "peakMoment", of: "norm(moment)" }, DISPLACEMENT],
  },
  stokes: { ...FLOW, label: "Stokes flow", material: ["viscosity"] },
  "navier-stokes": { ...FLOW, label: "Navier–Stokes flow", material: ["viscosity", "density"] },
  darcy: {
    label: "Darcy flow",
    material: ["permeability"],
    fields: ["p", "velocity"],
    peaks: [{ label: "Peak speed", name: "peakSpeed", of: "norm(velocity)" }],
    prescribed: ["pressure"],
    reaction: ["Flow", "flow"],
    supplies: ["flux"],
  },
  acoustics: {
    label: "Acoustics",
    material: ["speed", "density"],
    fields: ["p"],
    peaks: [{ label: "Peak pressure", name: "peakPressure", of: "norm(p)" }],
    prescribed: ["pressure"],
  },
  electrostatics: {
    label: "Electrostatics",
    material: ["permittivity"],
    fields: ["V", "E", "D"],
    peaks: [{ label: "Peak field", name: "peakField", of: "norm(E)" }],
    prescribed: ["potential"],
    reaction: ["Charge", "charge"],
    supplies: ["surfaceCharge"],
  },
  magnetics: {
    label: "Magnetics",
    material: ["permeability"],
    fields: ["A", "B", "H"],
    peaks: [{ label: "Peak flux density", name: "peakFlux", of: "norm(B)" }],
    prescribed: ["potential"],
  },
  weak: { label: "Weak form", material: [], fields: [], peaks: [], prescribed: [] },
};

export function kindOf(name: string): Kind {
  const key = name.toLowerCase();
  return Object.hasOwn(KINDS, key) ? KINDS[key] : { ...KINDS.weak, label: name };
}

/** Conditions that act in cells, and at points. The others act on sides. */
export const IN_CELLS = [
  "gravity",
  "bodyForce",
  "centrifugal",
  "lineLoad",
  "lineMoment",
  "source",
  "charge",
  "currentDensity",
];
export const AT_POINTS = ["force", "moment", "power"];
/** Conditions that hold a solid or a member. The others load it. */
export const SUPPORTS = ["displacement", "rotation", "contact"];
/** Keys that only add to a condition or a report, and make none. */
export const QUALIFIERS = ["on", "at", "axes", "incident", "field", "by", "point", "of", "about"];
/** The keys that make an interaction, each with those that its form also asks for. */
export const INTERACTIONS: Readonly<Record<string, readonly string[]>> = {
  spring: ["direction", "between"],
  dashpot: ["direction", "between"],
  rotationalSpring: ["direction", "between"],
  rotationalDashpot: ["direction", "between"],
  mass: [],
  inertia: [],
  foundation: [],
  rigid: ["name", "at"],
  distributed: ["name", "at"],
  bolt: ["name", "preload"],
  tie: [],
  contact: ["friction"],
};
/** Interactions whose own key holds their selection. */
export const ON_SELECTIONS = ["rigid", "distributed", "bolt", "tie", "contact"];
/** Reports whose value is a selection. */
export const OF_SELECTIONS = ["reaction", "force", "inflow"];

/** How many components a key has along the axes, or undefined if it is not known to be such a vector. */
export function componentsOf(key: string, dimension: number): number | undefined {
  if (["rotation", "moment", "totalMoment", "lineMoment", "potential", "currentDensity"].includes(key))
    return dimension === 3 ? 3 : 1;
  if (["axis", "center", "up"].includes(key)) return 3;
  const vectors = ["displacement", "velocity", "totalForce", "traction", "force", "lineLoad", "gravity", "bodyForce"];
  return [...vectors, "remanence", "weight", "direction"].includes(key) ? dimension : undefined;
}

/** The keys that a new mapping asks for, by what it stands under. */
export const FIRST_KEYS: Readonly<Record<string, readonly string[]>> = {
  layers: ["thickness", "angle"],
  releases: ["at", "free"],
  section: ["rectangle"],
  circle: ["diameter"],
  pipe: ["diameter", "thickness"],
  box: ["width", "height", "thickness"],
  i: ["width", "height", "web", "flange"],
};
