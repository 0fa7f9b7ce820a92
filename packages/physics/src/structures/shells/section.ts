// The layers of a shell, and what they add up to. Strains and stresses in the plane are lists in the order 11, 22, 12, with
// the shear strain as an angle. Heights are measured from the middle of the section, along the normal.

import { type Formulation, fail, sumOf, within } from "@ritzfem/analysis/internal";
import { requireChoice, requireKnownKeys } from "@ritzfem/base";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { LAWS } from "../../solids/laws/index.ts";
import { checkMaterial, expansionOf, isIsotropic, stiffnessOf } from "../../solids/materials.ts";
import type { Layer, StructureMaterial } from "../problem.ts";

const ELASTIC_KEYS = ["young", "poisson", "shear", "stiffness"] as const;
export const LAYER_KEYS = [...ELASTIC_KEYS, "expansion", "density", "thickness"] as const;
/** Each layer adds its formulas to the kernels, whose making takes a tenth of a second for each. */
const LAYER_LIMIT = 128;

/** A layer in its own axes. */
interface Properties {
  readonly thickness: Form;
  readonly density: Form;
  /** In plane stress. */
  readonly stiffness: Form;
  /** For the transverse shear, 2×2. */
  readonly compliance: Form;
  readonly expansion: Form;
  /** The strain across the layer: its factors on the elastic strains in the plane, and that on the warming. */
  readonly thinning: Form;
  readonly swelling: Form;
}

export interface Ply extends Properties {
  readonly bottom: Form;
  readonly top: Form;
  /** The rows are its axes, in those of the section. */
  readonly axes: Form;
  /** It takes a strain in the section's axes to the layer's. Its transpose takes a stress back. */
  readonly turn: Form;
  /** The transverse shear stress at a height, per unit of each shear force. */
  shearAt(height: Form): Form;
}

/** What the strains of the middle surface are multiplied by. All are in the section's axes. */
export interface Resultants {
  readonly thickness: Form;
  readonly stretching: Form;
  readonly coupling: Form;
  readonly bending: Form;
  readonly shearing: Form;
  /** The rows are the moments of order 0, 1 and 2 over the height: of the stress that one degree causes, and of the density. */
  readonly thermal: Form;
  readonly mass: Form;
}

export interface Section extends Resultants {
  readonly plies: readonly Ply[];
}

/** A layer that has any elastic constant of its own takes `stiffness` or the others from the material, but never both. */
function inherited(material: StructureMaterial, layer: Layer): Layer {
  const hasOwn = (keys: readonly (keyof Layer)[]): boolean => keys.some((key) => layer[key] !== undefined);
  const isOwnIsotropic = layer.young !== undefined && !Array.isArray(layer.young) && Array.isArray(material.young);
  const dropped: readonly string[] =
    hasOwn(["stiffness"]) || isOwnIsotropic ? ELASTIC_KEYS : hasOwn(["young"]) ? ["stiffness"] : [];
  const entries = LAYER_KEYS.map((key) => [key, layer[key] ?? (dropped.includes(key) ? undefined : material[key])]);
  return { ...Object.fromEntries(entries), angle: layer.angle };
}

export function layersOf(material: StructureMaterial): Layer[] {
  return (material.layers ?? [{} as Layer]).map((layer) => inherited(material, layer));
}

export function checkLayers(model: Formulation, material: StructureMaterial): void {
  const { on, layers, thickness, law = "linear" } = material;
  if (layers !== undefined && thickness !== undefined) fail('A shell has a "thickness" or "layers", not both.');
  if (layers !== undefined && !(Array.isArray(layers) && layers.length > 0))
    fail('"layers" must be a list of at least one layer.');
  if (layers && layers.length > LAYER_LIMIT)
    fail(`This has ${layers.length} layers, and the limit is ${LAYER_LIMIT}. Join neighbours that are alike into one.`);
  requireChoice("law", law, Object.keys(LAWS));
  for (const given of layers ?? []) within(given, () => requireKnownKeys(given, [...LAYER_KEYS, "angle"]));
  for (const [at, layer] of layersOf(material).entries())
    within(layers?.[at] ?? material, () => {
      const { thickness: own, angle, ...elastic } = layer;
      if ((elastic.young ?? elastic.stiffness) === undefined) fail('This needs "young" or "stiffness".');
      model.requirePositive({ thickness: own ?? fail(`Layer ${at + 1} needs a "thickness".`) }, on);
      if (angle !== undefined) model.shaped(angle, "angle");
      checkMaterial(model, { ...elastic, on }, true);
    });
}

export function isotropicProperties(
  values: Record<"young" | "poisson" | "expansion" | "density" | "thickness", Form>,
): Properties {
  const { young, poisson: nu, expansion, density, thickness } = values;
  const thinning = form`-${nu} / (1 - ${nu})`;
  return {
    thickness,
    density,
    stiffness: form`${young} / (1 - ${nu}^2) * [[1, ${nu}, 0], [${nu}, 1, 0], [0, 0, (1 - ${nu}) / 2]]`,
    compliance: form`2 * (1 + ${nu}) / ${young} * [[1, 0], [0, 1]]`,
    expansion: form`[${expansion}, ${expansion}, 0]`,
    thinning: form`[${thinning}, ${thinning}, 0]`,
    swelling: expansion,
  };
}

function propertiesOf(model: Formulation, layer: Layer): Properties {
  const given = (value: Quantity | undefined): Form => model.quantity(value ?? 0);
  const thickness = given(layer.thickness);
  const density = given(layer.density);
  if (isIsotropic(model, layer))
    return isotropicProperties({
      young: given(layer.young),
      poisson: given(layer.poisson),
      expansion: given(layer.expansion),
      density,
      thickness,
    });
  const C = stiffnessOf(model, layer);
  const block = (rows: readonly number[], columns: readonly number[]): Form =>
    form`${rows.map((row) => columns.map((column) => form`${C}[${row}, ${column}]`))}`;
  const inPlane = [0, 1, 3];
  const across = [2, 4, 5];
  const flexibility = form`inv(${block(across, across)})`;
  const relief = form`${flexibility} * ${block(across, inPlane)}`;
  const alpha = expansionOf(model, layer);
  return {
    thickness,
    density,
    stiffness: form`${block(inPlane, inPlane)} - ${block(inPlane, across)} * ${relief}`,
    compliance: form`[[${flexibility}[1, 1], ${flexibility}[1, 2]], [${flexibility}[1, 2], ${flexibility}[2, 2]]]`,
    expansion: form`[${alpha}[0, 0], ${alpha}[1, 1], ${alpha}[0, 1] + ${alpha}[1, 0]]`,
    thinning: form`-${relief}[0]`,
    swelling: form`${alpha}[2, 2]`,
  };
}

/** One homogeneous layer, whose axes are the section's. */
export function plainSection(layer: Properties): Section {
  const { thickness: t, stiffness, expansion, density, compliance } = layer;
  const moments = form`[${t}, 0, ${t}^3 / 12]`;
  const ply: Ply = {
    ...layer,
    bottom: form`-${t} / 2`,
    top: form`${t} / 2`,
    axes: form`[[1, 0], [0, 1]]`,
    turn: form`[[1, 0, 0], [0, 1, 0], [0, 0, 1]]`,
    shearAt: (height) => form`1.5 / ${t} * (1 - (2 * ${height} / ${t})^2) * [1, 1]`,
  };
  return {
    plies: [ply],
    thickness: t,
    stretching: form`${t} * ${stiffness}`,
    coupling: form`0 * ${stiffness}`,
    bending: form`${t}^3 / 12 * ${stiffness}`,
    shearing: form`5 / 6 * ${t} * inv(${compliance})`,
    thermal: form`outer(${moments}, ${stiffness} * ${expansion})`,
    mass: form`${density} * ${moments}`,
  };
}

/** Gauss's rule of three points on [0, 1], which is exact for the square of a parabola. */
const GAUSS = [
  [0.5 - Math.sqrt(0.15), 5 / 18],
  [0.5, 8 / 18],
  [0.5 + Math.sqrt(0.15), 5 / 18],
];

/**
 * The transverse shear stress is that which balances the bending stress when the section bends along either of its axes
 * alone, and the shear stiffness is that which gives this stress its energy. One layer thus gets the factor 5/6.
 */
function laminate(layers: readonly Properties[], angles: readonly Form[]): Section {
  const thickness = sumOf(layers.map((layer) => layer.thickness));
  const faces = layers.map(
    (_, at) => form`${sumOf(layers.slice(0, at).map((layer) => layer.thickness))} - ${thickness} / 2`,
  );
  const placed = layers.map((layer, at) => {
    const c = form`cos(${angles[at]} * pi / 180)`;
    const s = form`sin(${angles[at]} * pi / 180)`;
    const turn = form`[[${c}^2, ${s}^2, ${c} * ${s}], [${s}^2, ${c}^2, -${c} * ${s}], [-2 * ${c} * ${s}, 2 * ${c} * ${s}, ${c}^2 - ${s}^2]]`;
    const bottom = faces[at];
    const top = form`${bottom} + ${layer.thickness}`;
    const turned = form`transpose(${turn}) * ${layer.stiffness} * ${turn}`;
    const moments = form`[${layer.thickness}, (${top}^2 - ${bottom}^2) / 2, (${top}^3 - ${bottom}^3) / 3]`;
    return { ...layer, bottom, top, turn, axes: form`[[${c}, ${s}], [-${s}, ${c}]]`, turned, moments };
  });
  type Placed = (typeof placed)[number];
  const total = (of: (layer: Placed) => Form): Form => sumOf(placed.map(of));
  const stretching = total(({ turned, moments }) => form`${moments}[0] * ${turned}`);
  const coupling = total(({ turned, moments }) => form`${moments}[1] * ${turned}`);
  const bending = total(({ turned, moments }) => form`${moments}[2] * ${turned}`);
  const gainOf = ({ turned, bottom }: Placed, height: Form): Form => {
    const gains = [0, 1].map((k) => {
      const neutral = form`${coupling}[${k}, ${k}] / ${stretching}[${k}, ${k}]`;
      const rigidity = form`${bending}[${k}, ${k}] - ${neutral} * ${coupling}[${k}, ${k}]`;
      return form`${turned}[${k}, ${k}] * (${height} - ${bottom}) * (${neutral} - (${height} + ${bottom}) / 2) / ${rigidity}`;
    });
    return form`${gains}`;
  };
  const gains = placed.map((layer) => gainOf(layer, layer.top));
  const plies = placed.map((layer, at) => {
    const below = sumOf([form`[0, 0]`, ...gains.slice(0, at)]);
    return { ...layer, shearAt: (height: Form): Form => form`${below} + ${gainOf(layer, height)}` };
  });
  const flexibilities = plies.flatMap(({ bottom, thickness: own, axes, compliance, shearAt }) =>
    GAUSS.map(([place, weight]) => {
      const stress = shearAt(form`${bottom} + ${place} * ${own}`);
      const spread = form`${axes} * [[${stress}[0], 0], [0, ${stress}[1]]]`;
      return form`${weight} * ${own} * (transpose(${spread}) * ${compliance} * ${spread})`;
    }),
  );
  return {
    plies,
    thickness,
    stretching,
    coupling,
    bending,
    shearing: form`inv(${sumOf(flexibilities)})`,
    thermal: total(
      ({ moments, turn, stiffness, expansion }) =>
        form`outer(${moments}, transpose(${turn}) * (${stiffness} * ${expansion}))`,
    ),
    mass: total(({ moments, density }) => form`${density} * ${moments}`),
  };
}

/** Numbers as text, which is worked out before a kernel is made. Bound as values, each would bring its formulas into it. */
function asLiterals(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asLiterals);
  return typeof value === "number" ? String(value) : value;
}

export function sectionOf(model: Formulation, material: StructureMaterial): Section {
  const given = layersOf(material);
  if (!material.layers) return plainSection(propertiesOf(model, given[0]));
  const layers = given.map((layer) => ({
    ...layer,
    ...Object.fromEntries(Object.entries(layer).map(([key, value]) => [key, asLiterals(value)])),
  }));
  return laminate(
    layers.map((layer) => propertiesOf(model, layer)),
    layers.map(({ angle = "0" }) => model.quantity(angle)),
  );
}
