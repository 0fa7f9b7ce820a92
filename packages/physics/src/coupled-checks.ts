// Slips that only a model of several kinds of physics can have.

import type { Member, Warnings } from "@ritzfem/analysis/internal";
import { namesUsedBy } from "@ritzfem/analysis/internal";
import type { Selector } from "@ritzfem/mesh";

interface Placed {
  readonly on?: Selector;
}

/** The options of any kind that are looked at here. */
type Options = Member["problem"] & {
  readonly materials?: readonly (Placed & { readonly expansion?: unknown })[];
  readonly warming?: unknown;
  readonly thickness?: unknown;
};

/** A velocity or a current that is zero outside its kind's cells is none, but a temperature of zero is a temperature. */
function checkCover(heat: Options, { kind, problem }: Member, warnings: Warnings): void {
  const { mesh, materials = [], conditions = [], warming }: Options = problem;
  const warm = new Set(mesh.cells(heat.on));
  const own = new Set(mesh.cells(problem.on));
  const expanding = materials.filter(({ expansion }) => expansion !== undefined);
  const readers: [item: Placed, expressions: unknown][] = [
    ...[...materials, ...conditions].map((item): [Placed, unknown] => [item, item]),
    ...expanding.map((item): [Placed, unknown] => [item, warming]),
  ];
  for (const [item, expressions] of readers) {
    const names = namesUsedBy(expressions, problem);
    const isByGroup = expressions === warming && warming?.constructor === Object;
    if (!names.has("T") || names.has("if()") || isByGroup) continue;
    const cold = mesh.cells(item.on).find((cell) => own.has(cell) && !warm.has(cell));
    if (cold !== undefined)
      warnings.add(
        `${kind} reads T in cell ${mesh.cellNumber(cold)}, where heat is not solved, and takes it as 0. Solve heat there too, or give that part values without T.`,
        item,
      );
  }
}

function checkWarmed({ kind, problem }: Member, warnings: Warnings): void {
  const { materials = [], warming }: Options = problem;
  const expanding = materials.find(({ expansion }) => expansion !== undefined);
  if (expanding && warming === undefined)
    warnings.add(
      `"expansion" has no effect, as ${kind} has no "warming". Write "warming: T - 20", or the like.`,
      expanding,
    );
}

/** Kinds on the same cells are of the same body. */
function checkThickness(members: readonly Member[], warnings: Warnings): void {
  const given = members.flatMap(({ kind, problem }) => {
    const { thickness, on }: Options = problem;
    return typeof thickness === "number" && on === undefined ? [{ kind, problem, thickness }] : [];
  });
  const other = given.find(({ thickness }) => thickness !== given[0].thickness);
  if (other)
    warnings.add(
      `The thickness is ${given[0].thickness} in ${given[0].kind}, but ${other.thickness} in ${other.kind}. Each takes its own.`,
      other.problem,
    );
}

export function checkCoupling(members: readonly Member[], warnings: Warnings): void {
  const heat = members.find(({ kind }) => kind === "heat");
  for (const member of heat ? members.filter((each) => each !== heat) : []) {
    checkWarmed(member, warnings);
    if (heat?.problem.on !== undefined) checkCover(heat.problem, member, warnings);
  }
  checkThickness(members, warnings);
}
