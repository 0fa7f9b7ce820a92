// Springs and dashpots.
import {
  type Formulation,
  fail,
  type Gauge,
  type GaugeState,
  linearReading,
  type Reading,
  rounded,
} from "@ritzfem/analysis/internal";
import { describePoint } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import type { Selector } from "@ritzfem/mesh";
import { cross, dot } from "@ritzfem/mesh/internal";
import { dotOf } from "../finite/jet.ts";
import { both, inverseOf, mapped, relativeTurn, sumsOf, turned, twistOfTurn, vectorOfTurn } from "../finite/moving.ts";
import { elongationOf, MovingSpring, type SpringMotion } from "../finite/springs.ts";
import type { Connecting, ConnectorKind } from "./connectors.ts";
import { describeSelection, requireOneOf, rotationRowsOf } from "./connectors.ts";
import { combined, type End, endAtNode, endAtPoint, type Row, rowTimes } from "./ends.ts";
import type { Spring } from "./items.ts";
import { linesIn } from "./lines.ts";
import {
  addLumps,
  dampingFactor,
  elementOf,
  forcesIn,
  forcesOn,
  type Lump,
  matrixOf,
  requirePassive,
  reserveRoom,
} from "./lumps.ts";
import {
  AXES,
  asTriple,
  atPositions,
  framesOf,
  frozen,
  type Sampled,
  sampled,
  UNIT_ROWS,
  unitAlong,
} from "./values.ts";

const PLACES = ["at", "on", "point", "between", "along"];
/** The keys of the spring and of the dashpot for each motion, and what reports call its force and its change. */
const MOTIONS = [
  { keys: ["spring", "dashpot"], turns: false, force: "force", change: "elongation" },
  { keys: ["rotationalSpring", "rotationalDashpot"], turns: true, force: "moment", change: "twist" },
] as const;
/** Ends that are nearer than this fraction of the model coincide. */
const COINCIDENT = 1e-9;
/** A lever that is shorter than this fraction of the model is not warned of. */
const SHORT_LEVER = 1e-4;

/** A spring to the ground has no `from`. */
interface Span {
  readonly from?: End;
  readonly to: End;
}

function endOf(given: readonly number[] | Selector, { model, connectors }: Connecting): End {
  if (Array.isArray(given) && given.every((entry) => typeof entry === "number")) return endAtPoint(model.space, given);
  if (connectors.points.has(String(given))) return connectors.pointNamed(String(given));
  const nodes = connectors.nodesOf(given as Selector);
  if (nodes.length > 1)
    fail(
      `An end of a spring is one point, but ${describeSelection(given as Selector)} has ${nodes.length} nodes. Couple it to a remote point, by "rigid" or "distributed".`,
    );
  return endAtNode(model.space, nodes[0]);
}

function spansOf(item: Spring, joined: Connecting): Span[] {
  const { between, along } = item;
  const { space } = joined.model;
  const { mesh } = space;
  if (between !== undefined) {
    if (between.length !== 2) fail('"between" needs two ends.');
    return [{ from: endOf(between[0], joined), to: endOf(between[1], joined) }];
  }
  if (along === undefined) return joined.connectors.endsOf(item, "a spring").map((to) => ({ to }));
  const lines = linesIn(mesh, along);
  if (lines.length === 0) fail(`${describeSelection(along)} has no lines for springs to lie along.`);
  if (mesh.region(along).edges.length + mesh.region(along).sides.length > 0)
    joined.model.traits.perEdge =
      'a spring "along" a group lies on each edge, so more edges make another model. Give it "between" two points.';
  const { firstDof } = space.field("u");
  const loose = lines.flat().find((node) => firstDof[node] < 0);
  if (loose !== undefined)
    fail(
      `Node ${mesh.nodeNumber(loose)} is at the end of a spring, but on no cell of the model. Take "physics: structure".`,
    );
  return lines.map(([from, to]) => ({ from: endAtNode(space, from), to: endAtNode(space, to) }));
}

function offsetOf({ from, to }: Span): number[] {
  return AXES.map((axis) => to.position[axis] - (from?.position[axis] ?? 0));
}

function middleOf({ from, to }: Span): number[] {
  return AXES.map((axis) => (to.position[axis] + (from ?? to).position[axis]) / 2);
}

/** The motions of the second end relative to the first, along x, y and z. */
function relativeRows({ from, to }: Span, turns: boolean, key: string): Row[] {
  const rowsOf = (end: End): readonly Row[] => (turns ? rotationRowsOf(end, key) : end.u);
  return AXES.map((axis) => combined([rowsOf(to)[axis], from ? rowsOf(from)[axis] : []], [1, -1]));
}

/** For each span, the unit vectors along or about which a value of some shape acts. */
function directionsOf(
  item: Spring,
  joined: Connecting,
  { shape }: Sampled,
  turns: boolean,
  key: string,
): (span: Span) => number[][] {
  const { model } = joined;
  const size = model.field.components;
  const frameAt = framesOf(model, item.axes);
  if (turns && size === 2)
    return shape.length === 0 ? () => [UNIT_ROWS[2]] : fail(`In a 2D model, "${key}" is a number.`);
  if (shape.length > 0) {
    if (shape.length > 2 || shape.some((length) => length !== size))
      fail(`"${key}" must be a number, a list of ${size}, or a ${size}×${size} matrix.`);
    if (item.direction !== undefined) fail(`Along a "direction", "${key}" is one number.`);
    return ({ to }) => frameAt(to.position).slice(0, size);
  }
  if (item.direction !== undefined) {
    const { at } = frozen(model, item.direction, "direction");
    return ({ to }) => {
      const local = unitAlong(asTriple(at(to.position), "direction"), "direction");
      if (size === 2 && local[2] !== 0) fail('In a 2D model, "direction" must lie in the x-y plane.');
      return [AXES.map((axis) => frameAt(to.position).reduce((sum, row, k) => sum + local[k] * row[axis], 0))];
    };
  }
  if (item.between === undefined && item.along === undefined) return ({ to }) => frameAt(to.position).slice(0, size);
  if (item.axes !== undefined)
    fail(`One number acts along the line between the ends, so with "axes", "${key}" must be a list.`);
  return (span) => {
    if (Math.hypot(...offsetOf(span)) <= COINCIDENT * joined.connectors.extent)
      fail(
        `The ends at ${describePoint(span.to.position)} coincide, so they give no line. Give a "direction", or "${key}" by component.`,
      );
    return [unitAlong(offsetOf(span), key)];
  };
}

/** A spring that carries a force along its line resists a turn of that line, as a taut string does. */
function addGeometricStiffness(
  { model }: Connecting,
  spans: readonly Span[],
  lumps: readonly Lump[],
  value: Sampled,
): void {
  if (model.space.freeNodes.length > 0)
    for (const span of spans) reserveRoom(model, relativeRows(span, false, "spring"));
  model.addStressElements(({ values }) =>
    spans.map((span, at) => {
      const offset = offsetOf(span);
      const square = dot(offset, offset);
      const perLength = forcesIn(lumps[at], value.at(lumps[at].position), values)[0] / Math.sqrt(square);
      const across = UNIT_ROWS.map((row, i) =>
        row.map((entry, j) => perLength * (entry - (offset[i] * offset[j]) / square)),
      );
      const { dofs, entries } = elementOf(relativeRows(span, false, "spring"), across);
      return { dofs, stiffness: entries };
    }),
  );
}

/** At large displacement, the motions along or about some directions, unless they are linear. */
function finiteMotionOf(
  { model, connectors, axisymmetric }: Connecting,
  span: Span,
  directions: readonly number[][],
  { turns, isAxial }: { readonly turns: boolean; readonly isAxial: boolean },
): SpringMotion | undefined {
  const { finite } = connectors;
  const { from, to } = span;
  if (!finite || (turns && model.field.components === 2)) return undefined;
  if (turns) {
    const own = finite.turnOf(to.rotation as Row[]);
    const turn = from ? both(finite.turnOf(from.rotation as Row[]), own, relativeTurn) : own;
    const angles = mapped(turn, (each) => {
      if (directions.length === 1) return [twistOfTurn(each, directions[0])];
      const vector = vectorOfTurn(each);
      return directions.map((direction) => dotOf(vector, direction));
    });
    return { ...angles, winds: true };
  }
  const relative = relativeRows(span, false, "spring");
  if (isAxial) return elongationOf(offsetOf(span), relative);
  if (axisymmetric || !from?.rotation || Math.hypot(...offsetOf(span)) > COINCIDENT * connectors.extent)
    return undefined;
  return both(finite.turnOf(from.rotation), sumsOf(relative), (turn, shift) => {
    const own = turned(inverseOf(turn), shift);
    return directions.map((direction) => dotOf(own, direction));
  });
}

/** The same as `addLumps`, for lumps whose motions are not linear. */
function addMovingLumps(
  model: Formulation,
  lumps: readonly (Lump & { readonly motion: SpringMotion })[],
  value: Sampled,
  order: number,
  key: string,
): MovingSpring[] {
  const factor = dampingFactor(model, order);
  const rayleigh = factor === undefined ? undefined : sampled(model, factor, "damping");
  const matrices = lumps.map(({ rows, position }) => matrixOf(value.at(position), rows.length));
  const springs = lumps.map(({ motion, position }, at) => {
    const matrix = matrices[at];
    requirePassive(matrix, key);
    if (order > 0) return new MovingSpring(model, motion, model.dynamic ? { damping: matrix } : {});
    const [drag] = rayleigh?.at(position) ?? [];
    const damping = drag ? matrix.map((row) => row.map((entry) => drag * entry)) : undefined;
    return new MovingSpring(model, motion, { stiffness: matrix, damping });
  });
  if (order > 0) return springs;
  model.addStressElements((preload) => springs.map((each, at) => each.stressElementIn(preload, matrices[at])), {
    inTangent: true,
  });
  const { form } = value;
  if (form)
    model.supports.coefficients.push({
      values: [form],
      addSlope(sum, slope, values, _, history) {
        const slopeAt = atPositions(slope(form));
        for (const [at, each] of springs.entries()) {
          const forces = forcesOn(each.motionsIn({ values, history }), slopeAt(lumps[at].position));
          for (const [dof, force] of combined(each.slopesIn({ values, history }), forces)) sum[dof] += force;
        }
      },
    });
  return springs;
}

/** Opposite forces that are not on one line make a couple, which nothing in the model balances. */
function warnOfLostMoment(
  item: Spring,
  { model, connectors, axisymmetric }: Connecting,
  spans: readonly Span[],
  key: string,
  actingIn: (span: Span) => number[][],
): void {
  if (axisymmetric || !spans[0].from) return;
  const lever = spans
    .flatMap((span) => actingIn(span).map((direction) => Math.hypot(...cross(offsetOf(span), direction))))
    .reduce((longest, each) => Math.max(longest, each), 0);
  if (lever > SHORT_LEVER * connectors.extent)
    model.warnings.add(
      `"${key}" acts across the line between its ends, so the moment of its force on a lever of ${rounded(lever)} is lost, and the reactions do not balance it. Let the ends coincide, as two remote points "at" one place do.`,
      item,
    );
}

/** Of springs to the ground, the sum over all; of those along lines, a list with each. */
function gathered({ along }: Spring, each: readonly number[][]): Value {
  const plain = (entries: number[]): Value => (entries.length === 1 ? entries[0] : entries);
  if (along !== undefined) return each.map(plain);
  return plain(each[0].map((_, k) => each.reduce((sum, entries) => sum + entries[k], 0)));
}

function addMotion(item: Spring, joined: Connecting, spans: readonly Span[], motion: (typeof MOTIONS)[number]): Gauge {
  const { model } = joined;
  const parts = motion.keys.flatMap((key, order) => {
    const given = item[key];
    if (given === undefined) return [];
    const value = sampled(model, given, key);
    const directionsIn = directionsOf(item, joined, value, motion.turns, key);
    const lumps = spans.map((span): Lump => {
      const relative = relativeRows(span, motion.turns, key);
      return { rows: directionsIn(span).map((direction) => combined(relative, direction)), position: middleOf(span) };
    });
    const isAxial = !motion.turns && Boolean(spans[0].from) && value.shape.length === 0 && item.direction === undefined;
    const moving = spans.flatMap((span, at) => {
      const own = finiteMotionOf(joined, span, directionsIn(span), { turns: motion.turns, isAxial });
      return own ? { ...lumps[at], motion: own } : [];
    });
    const springs = moving.length === spans.length ? addMovingLumps(model, moving, value, order, key) : undefined;
    if (!springs) addLumps(model, lumps, value, order, key);
    const actingIn = (span: Span): number[][] => {
      const directions = directionsIn(span);
      const matrix = matrixOf(value.at(middleOf(span)), directions.length);
      return matrix.flatMap((row) =>
        row.some(Boolean)
          ? [
              unitAlong(
                AXES.map((axis) => row.reduce((sum, entry, k) => sum + entry * directions[k][axis], 0)),
                key,
              ),
            ]
          : [],
      );
    };
    if (!motion.turns && (value.shape.length > 0 || item.direction !== undefined))
      warnOfLostMoment(item, joined, spans, key, actingIn);
    if (isAxial && order === 0 && !springs) addGeometricStiffness(joined, spans, lumps, value);
    return [{ order, value, lumps, springs }];
  });
  if (parts.length === 0) return {};
  const [{ lumps, springs }] = parts;
  if (parts.some((part) => part.lumps[0].rows.length !== lumps[0].rows.length))
    fail(`"${motion.keys.join('" and "')}" of one item must both be numbers, or both be by component.`);
  /** The motions of one lump, or their rates. */
  const motionsIn = (state: GaugeState, part: (typeof parts)[number], at: number, x?: Float64Array): number[] => {
    const own = part.springs?.[at];
    if (own && !x) return own.motionsIn(state);
    return (own?.slopesIn(state) ?? part.lumps[at].rows).map((row) => rowTimes(row, x ?? state.values));
  };
  const forces = (state: GaugeState): Value => {
    const sums = lumps.map(({ rows }) => rows.map(() => 0));
    for (const part of parts) {
      const rates = part.order === 0 ? undefined : state.rates();
      for (const [at, { position }] of part.order === 0 || rates ? part.lumps.entries() : [])
        for (const [k, force] of forcesOn(motionsIn(state, part, at, rates), part.value.at(position)).entries())
          sums[at][k] += force;
    }
    return gathered(item, sums);
  };
  const changes = (state: GaugeState): Value =>
    gathered(
      item,
      lumps.map((_, at) => motionsIn(state, parts[0], at)),
    );
  const single: Reading = springs
    ? { read: changes, slopesIn: (state) => springs[0].slopesIn(state) }
    : linearReading(lumps[0].rows);
  const change: Reading = item.along === undefined ? single : { read: changes };
  return { [motion.force]: { read: forces }, ...(item.on === undefined && { [motion.change]: change }) };
}

export const spring: ConnectorKind<Spring> = {
  keys: [...MOTIONS.flatMap(({ keys }) => keys), ...PLACES, "direction", "axes", "name"],
  add(item, joined) {
    requireOneOf(item, PLACES);
    const spans = spansOf(item, joined);
    const gauges = MOTIONS.map((motion) => addMotion(item, joined, spans, motion));
    joined.connectors.register(item.name, () => Object.assign({}, ...gauges));
  },
};
