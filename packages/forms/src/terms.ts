// Takes a lowered form apart into terms, and finds what they need: a quadrature degree, and whether they are symmetric.
import type { SpaceField } from "@ritzfem/dof";
import type { Mesh } from "@ritzfem/mesh";
import { nodalBasis, referenceCell } from "@ritzfem/mesh/internal";
import { isComplex } from "./complex.ts";
import { partials } from "./derivative.ts";
import type { Lowering } from "./field-lowering.ts";
import type { Form } from "./form.ts";
import { CURVATURE, fold, type Leaf, PREVIOUS, reachable, type Scalar } from "./graph.ts";
import { coefficientsOf, type MatrixTerm, type VectorTerm, type Work } from "./kernel/work.ts";
import type { Measure } from "./lower.ts";
import { errorIn, type Site } from "./site.ts";
import { nodeThrough, slopesBy } from "./slopes.ts";
import { describeShape } from "./tensor.ts";

/** The highest degree that is chosen unasked, by dimension. */
const DEGREE_CAPS = [0, 30, 20, 12];

export function wholeOf(form: Form): Site {
  return { source: form.source, span: form.syntax };
}

/** The integrand of each measure in one entry of a form. */
export function integrands(lowering: Lowering, form: Form, entry: Scalar): [Measure, Scalar][] {
  if (entry.value !== 0 && entry.powers.measure[1] === 0)
    throw errorIn(wholeOf(form), "A form needs a measure: multiply it by dx or ds.");
  const byMeasure = partials(lowering.graph, entry, (leaf) => leaf.kind === "measure");
  return [...byMeasure].map(([node, integrand]) => [lowering.measures[(node.leaf as Leaf).index], integrand]);
}

/** The terms of a form under one measure. */
export interface FormPart {
  readonly measure: Measure;
  readonly matrix: MatrixTerm[];
  readonly vector: VectorTerm[];
}

/** The one entry of a form that is linear in the test function. */
export function lowerResidual(lowering: Lowering, form: Form): Scalar {
  const { entries, shape } = lowering.lower(form);
  const [whole] = entries;
  if (entries.length > 1)
    throw errorIn(wholeOf(form), `A form must be a number, but this is ${describeShape(shape)}. Use dot or inner.`);
  if (whole.value !== 0 && whole.powers.test[1] === 0)
    throw errorIn(
      wholeOf(form),
      `The form has no test function (${lowering.space?.fields.flatMap(({ name, test }) => (test === name ? [] : test)).join(", ")}).`,
    );
  return whole;
}

/** The whole factor of each test function in an integrand, and that factor's derivatives by the unknowns. */
export function partOf({ graph }: Lowering, measure: Measure, integrand: Scalar): FormPart {
  graph.renewLimit();
  const byTests = slopesBy(graph, ({ kind }) => kind === "test");
  const byUnknowns = slopesBy(graph, ({ kind, rate }) => kind === "trial" && rate !== PREVIOUS);
  const vector = byTests([integrand])[0].map(([test, coefficient]) => ({ test, coefficient }));
  const slopes = byUnknowns(vector.map(({ coefficient }) => coefficient));
  const matrix = vector.flatMap(({ test, coefficient: factor }, at) => {
    const terms = slopes[at].map(([trial, coefficient]) => ({ test, trial, coefficient }));
    if (!nodeThrough(graph, test)?.powers.trial[1]) return terms;
    return [...terms, { test, trial: { ...test, kind: "trial" as const, through: CURVATURE }, coefficient: factor }];
  });
  return { measure, matrix, vector };
}

/** The parts of a form that is linear in the test function, or those of `whole`, which is lowered from it. */
export function splitResidual(lowering: Lowering, form: Form, whole = lowerResidual(lowering, form)): FormPart[] {
  return integrands(lowering, form, whole).map(([measure, integrand]) => partOf(lowering, measure, integrand));
}

export function requireReal(form: Form): never {
  throw errorIn(wholeOf(form), "This has the imaginary unit i in it, so it needs assembleComplexSystem.");
}

/** A linear form in a steady state, as a(u, v) + l(v) for each measure. */
export function splitForm(lowering: Lowering, form: Form, complex = false): FormPart[] {
  const { graph } = lowering;
  const parts = splitResidual(lowering, form);
  const wholes = parts.flatMap(({ vector }) => vector.map(({ coefficient }) => coefficient));
  if (parts.some(({ matrix }) => matrix.some(({ trial }) => trial.through === CURVATURE)))
    throw errorIn(wholeOf(form), "This is not linear in the unknown. Assemble it as a Residual.");
  if (!complex && wholes.some(isComplex)) requireReal(form);
  const earlier = reachable(wholes).find(({ leaf }) => leaf?.rate === PREVIOUS);
  if (earlier)
    throw errorIn(
      lowering.sites.get(earlier) ?? wholeOf(form),
      "A previous value needs a state, which a Residual takes.",
    );
  if (wholes.some(({ powers }) => powers.trial[1] > 1)) {
    const [, site] = [...lowering.sites].find(([node]) => node.powers.trial[1] > 1) as [Scalar, Site];
    throw errorIn(
      site,
      `This is not linear in the unknown. ${complex ? "A complex problem must be." : "Give it to solveWeak, or assemble it as a Residual."}`,
    );
  }
  return parts.map(({ measure, matrix, vector }) => {
    const loads = graph.substitute(
      vector.map(({ coefficient }) => coefficient),
      (leaf) => (leaf.kind === "trial" ? graph.zero : undefined),
    );
    return {
      measure,
      matrix: matrix.filter(({ trial }) => trial.rate === 0),
      vector: vector
        .map(({ test }, at) => ({ test, coefficient: loads[at] }))
        .filter(({ coefficient }) => coefficient.value !== 0),
    };
  });
}

/**
 * The quadrature degree for some work on one block. Polynomials on straight simplices are integrated exactly. On other
 * cells, loads and integrals count the Jacobian's degree too, and matrices get what the patch test needs.
 */
export function degreeFor(lowering: Lowering, work: Work, block: number): number {
  const mesh = lowering.mesh as Mesh;
  const { shape, order: curvature, dimension } = nodalBasis(mesh.blocks[block].type);
  const { simplex } = referenceCell(shape);
  const jacobian = simplex ? dimension * (curvature - 1) : dimension * curvature - 1;
  const degreeOf = (field: SpaceField, axis: number): number =>
    Math.max(0, field.blocks[block].basis.degree - (axis >= 0 && simplex ? 1 : 0));
  const unknown = ({ index, axis }: Leaf): number => degreeOf(lowering.space?.fields[index] as SpaceField, axis);

  // `rough` marks what is not a polynomial, and `fields` is the highest degree among the fields inside.
  const estimate = fold<{ degree: number; rough: boolean; fields: number }>(
    coefficientsOf(work),
    ({ leaf, operation }, args) => {
      if (leaf?.kind === "field") {
        const { space, name } = lowering.fields[leaf.index];
        const degree = degreeOf(space.field(name), leaf.axis);
        return { degree, rough: false, fields: degree };
      }
      if (leaf?.kind === "reference") return { degree: 1, rough: false, fields: 0 };
      if (leaf)
        return { degree: leaf.kind === "coordinate" ? curvature : 0, rough: leaf.kind === "function", fields: 0 };
      const degrees = args.map((arg) => arg.degree);
      const fields = Math.max(0, ...args.map((arg) => arg.fields));
      const rough = args.some((arg) => arg.rough);
      if (operation === "multiply") return { degree: degrees[0] + degrees[1], rough, fields };
      if (operation === "divide") return { degree: degrees[0], rough: rough || degrees[1] > 0, fields };
      const degree = Math.max(0, ...degrees);
      const polynomial = degree === 0 || ["add", "subtract", "negate", "select"].includes(operation);
      return polynomial ? { degree, rough, fields } : { degree: fields, rough: true, fields };
    },
  );
  const padded = (node: Scalar, extra: number): number => estimate(node).degree + (estimate(node).rough ? extra : 0);

  const needs = [
    ...(work.matrix ?? []).map(({ test, trial, coefficient }) => {
      // A rational function of fields, such as a tangent at large strain, has no degree to speak of.
      const { rough, fields } = estimate(coefficient);
      const degree = (rough && fields > 0 ? 2 : padded(coefficient, 2)) + unknown(test) + unknown(trial);
      if (jacobian === 0) return degree;
      const patch = jacobian - curvature + (lowering.space?.fields[test.index].blocks[block].basis.degree ?? 1);
      return Math.max(patch, test.axis >= 0 && trial.axis >= 0 ? degree : degree + 1);
    }),
    ...(work.vector ?? []).map(
      ({ test, coefficient }) => padded(coefficient, unknown(test) + 2) + unknown(test) + jacobian,
    ),
    ...(work.values ?? []).map((value) => padded(value, estimate(value).degree > 0 ? 4 : 6) + jacobian),
  ];
  return Math.min(DEGREE_CAPS[dimension], Math.max(1, ...needs));
}
