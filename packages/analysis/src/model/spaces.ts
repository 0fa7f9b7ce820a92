// The space of some kinds of physics that are solved together, and the role of each in it.

import { requireKnownKeys, tellTask } from "@ritzfem/base";
import type { FieldOptions, SpaceOptions } from "@ritzfem/dof";
import { Space } from "@ritzfem/dof";
import { requireRoomFor } from "@ritzfem/dof/internal";
import type { Quantities } from "@ritzfem/forms";
import { parseForm } from "@ritzfem/forms";
import { RESERVED_NAMES } from "@ritzfem/forms/internal";
import type { Mesh, Selector } from "@ritzfem/mesh";
import { Region } from "@ritzfem/mesh";
import { holds } from "@ritzfem/mesh/internal";
import { SoleMatrix } from "../equations/sole-matrix.ts";
import { Inequalities } from "../inequalities/inequalities.ts";
import { fail, within } from "../places.ts";
import { procedureOf } from "../procedures/index.ts";
import type { Settings } from "../settings.ts";
import { Subdomain } from "../subdomain.ts";
import { Supports } from "../supports.ts";
import { Warnings } from "../warnings.ts";
import { merged } from "./coupling.ts";
import type { Role } from "./formulation.ts";
import { Formulation } from "./formulation.ts";
import type { Estate, Inheritance } from "./inheritance.ts";
import type { Member } from "./problem.ts";

const SOLVER_KEYS = [
  "storage",
  "dirichlet",
  "penalty",
  "method",
  "preconditioner",
  "tolerance",
  "maxIterations",
  "threads",
];

/** Whether cells join nodes of near indices, as in a grid. Renumbering such a mesh gains an iteration nothing. */
function isLocallyNumbered({ blocks, nodeCount, dimension }: Mesh): boolean {
  const near = 8 * nodeCount ** (1 - 1 / dimension);
  return blocks.every(({ nodes, count }) => {
    const stride = nodes.length / count;
    for (let cell = 0; cell < count; cell += 1 + (count >> 8)) {
      const own = nodes.subarray(cell * stride, (cell + 1) * stride);
      if (Math.max(...own) - Math.min(...own) > near) return false;
    }
    return true;
  });
}

export function makeSpace({ mesh, order, quadrature, solver = {} }: Settings, options: SpaceOptions): Space {
  requireKnownKeys(solver, SOLVER_KEYS);
  const natural = (solver.storage ?? "csr") === "csr" && isLocallyNumbered(mesh);
  requireRoomFor(mesh, { order, ...options });
  tellTask("Numbering the unknowns");
  return new Space(mesh, { order, quadrature, ordering: natural ? "natural" : "rcm", ...options });
}

/** Refuses a parameter that has one of some names, or one that is built in. */
export function requireFreeNames({ parameters = {} }: Settings, names: readonly string[]): void {
  const taken = Object.keys(parameters).find((name) => RESERVED_NAMES.includes(name) || names.includes(name));
  if (taken) within(parameters, () => fail(`A parameter cannot be called "${taken}": the name is in use.`));
}

export type Seat = Pick<Role, "fields" | "subdomain" | "tests" | "neighbours">;

/** A member's fields as they are in a space that it shares, where each test function is named after its field. */
function fieldsOf(
  { physics, problem, lower }: Member,
  subdomain: Subdomain,
  shares: boolean,
): Record<string, FieldOptions> {
  const { region, mesh } = subdomain;
  const isDefault = (cell: number): boolean =>
    cell < mesh.plain.cellCount || holds(lower?.byDefault as Int32Array, cell);
  const hasOthers = lower && lower.byDefault.length < lower.cells.length;
  const byDefault = hasOthers ? new Region({ cells: subdomain.cells().filter(isDefault) }) : region;
  const entries = Object.entries(physics.space(problem).fields).map(([name, field]) => {
    const hasOrders = field.family === undefined || field.family === "lagrange" || field.family === "discontinuous";
    const order = field.order ?? (hasOrders && shares ? problem.order : undefined);
    const on =
      region && field.on !== undefined
        ? new Region({ cells: problem.mesh.cells(field.on).filter((cell) => holds(region.cells, cell)) })
        : (field.on ?? byDefault);
    return [
      name,
      {
        ...field,
        ...(order !== undefined && { order }),
        ...(on !== undefined && { on }),
        ...(shares && { test: `${name}_test` }),
      },
    ];
  });
  return Object.fromEntries(entries);
}

function testsOf({ physics, problem }: Member): Quantities {
  const fields = Object.entries(physics.space(problem).fields);
  const named = fields.flatMap(([name, { test = fields.length === 1 && name !== "v" ? "v" : undefined }]) =>
    test === undefined || test === `${name}_test` ? [] : [[test, parseForm(`${name}_test`)]],
  );
  return Object.fromEntries(named);
}

export function spaceOf(members: readonly Member[], inheritance?: Inheritance): { estate: Estate; seats: Seat[] } {
  const shares = members.length > 1;
  const [{ problem }] = members;
  const subdomains = members.map((member) =>
    within(member.problem, () => new Subdomain(problem.mesh, member.problem.on, member.lower?.cells)),
  );
  const fields = members.map((member, at) => fieldsOf(member, subdomains[at], shares));
  const seats = members.map((member, at) => ({
    fields: Object.keys(fields[at]),
    subdomain: subdomains[at],
    neighbours: member.neighbours,
    tests: shares ? testsOf(member) : {},
  }));
  const hidden = seats.flatMap(({ tests }) => Object.keys(tests)).find((test) => fields.some((own) => test in own));
  if (hidden) fail(`"${hidden}" is a field of one kind of physics and a test function of another. Rename the field.`);
  const wanted = members.map((member) => member.physics.space(member.problem));
  // Contact and multigrid look to the first field for a motion.
  const precedence = (own: Record<string, FieldOptions>): number =>
    Object.values(own)[0]?.components === undefined ? 0 : "u" in own ? 2 : 1;
  const [kinematics] = members.flatMap(
    ({ physics, problem: own }, at) => within(own, () => physics.kinematics?.(own, subdomains[at].cells())) ?? [],
  );
  const options = {
    ...Object.assign({}, ...wanted),
    ...(kinematics && { kinematics }),
    fields: Object.assign({}, ...fields.toSorted((a, b) => precedence(b) - precedence(a))),
  };
  const differing = members.find(
    (member) => JSON.stringify(member.problem.quadrature) !== JSON.stringify(problem.quadrature),
  );
  if (differing)
    within(differing.problem.quadrature ?? problem.quadrature ?? {}, () =>
      fail(
        `${members[0].kind} and ${differing.kind} are solved together, so they share their "quadrature". Give it at the top level.`,
      ),
    );
  const solver = merged(
    members.map((member) => member.problem.solver),
    "solver",
  );
  const settings = shares ? { ...problem, order: undefined, solver } : problem;
  const make = (): Estate => ({
    space: within(wanted[0].fields, () => makeSpace(settings, options)),
    jacobians: [],
    sole: inheritance && new SoleMatrix(),
  });
  const recipe = [settings.mesh, settings.order, settings.quadrature, settings.solver, options];
  return { estate: inheritance?.estateFor(recipe, make) ?? make(), seats };
}

/** What a kind has among others: its fields, its cells, whether its inertia counts, and the warnings of all. */
type Share = Pick<Role, "fields" | "dynamic"> & { readonly on: Selector | undefined; readonly warnings: Warnings };

/** A formulation that is only looked at, and is no part of a model. */
export function standalone(problem: Settings, options: SpaceOptions, share?: Share): Formulation {
  const space = makeSpace(problem, options);
  const warnings = share?.warnings ?? new Warnings(problem);
  const role = {
    fields: share?.fields ?? space.fields.map(({ name }) => name),
    subdomain: new Subdomain(problem.mesh, share?.on),
    tests: {},
    dynamic: share?.dynamic ?? procedureOf(problem.analysis).dynamic,
  };
  return new Formulation(
    problem,
    { space, supports: new Supports(space), inequalities: new Inequalities(space), warnings },
    role,
  );
}
