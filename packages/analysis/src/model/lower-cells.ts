// Finds the lower cells that take part in a model, and the kinds of physics that each belongs to. All kinds share one mesh.

import { InputError } from "@ritzfem/base";
import type { Quantity } from "@ritzfem/forms";
import { measuredGroups } from "@ritzfem/forms/internal";
import type { Mesh, Selector } from "@ritzfem/mesh";
import { type GroupKey, hasLowerCells, lowerGroupsIn, namesIn, sortedSet } from "@ritzfem/mesh/internal";
import { fail, within } from "../places.ts";
import type { Located } from "../settings.ts";
import type { Neighbour } from "./neighbour.ts";
import type { AnyProblem, Member } from "./problem.ts";
import { derivedOf, NO_QUANTITIES, unknownsOf } from "./problem.ts";

/** The groups of lower cells that a kind or its materials, its fields and its forms name. */
interface Naming {
  readonly materials: GroupKey[];
  readonly fields: GroupKey[];
  readonly forms: GroupKey[];
}

/** The groups of a selection that have no main cells. One that the mesh lacks is refused where it is used. */
function knownLowerGroups(mesh: Mesh, on: Selector | undefined): GroupKey[] {
  return namesIn(on).flatMap((name) => {
    try {
      return lowerGroupsIn(mesh, name);
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  });
}

function materialsOf(problem: AnyProblem): (Located & Readonly<Record<string, Quantity | undefined>>)[] {
  const { materials } = problem as AnyProblem & { readonly materials?: unknown };
  return Array.isArray(materials) ? materials : [];
}

/** A group of sides or edges becomes cells only for a material that has a size, since naming it is otherwise a slip. */
function groupsOfMaterials({ physics, problem }: Member): GroupKey[] {
  const { mesh } = problem;
  return materialsOf(problem).flatMap((material) =>
    within(material ?? {}, () => {
      const isSized = physics.sectionKeys?.some((key) => material?.[key] !== undefined);
      const groups = knownLowerGroups(mesh, material?.on).filter(
        (name) => isSized || hasLowerCells(mesh, name) || mesh.has("cells", name),
      );
      if (groups.length > 0 && !physics.sectionKeys)
        fail(
          `A material is given for "${groups[0]}", which has no cells of dimension ${mesh.dimension}. This kind of physics cannot use its lower cells.`,
        );
      if (groups.length > 0) mesh.including(groups);
      return groups;
    }),
  );
}

/** The lower cells among those that a kind is limited to. */
function groupsOfKind({ physics, problem }: Member): GroupKey[] {
  const { mesh, on } = problem;
  const groups = knownLowerGroups(mesh, on).filter((name) => hasLowerCells(mesh, name));
  if (groups.length > 0 && !physics.sectionKeys && !physics.measuresLowerCells)
    within(problem, () => fail(`This kind of physics cannot use the lower cells of "${groups[0]}".`));
  return groups;
}

/** `more` has the member's options in the steps. */
function namingOf(member: Member, more: unknown): Naming {
  const { physics, problem } = member;
  const { mesh, parameters } = problem;
  const { fields } = physics.space(problem);
  const hasForms = physics.measuresLowerCells && mesh.groups.size > 0;
  const measured = hasForms ? measuredGroups([problem, more], parameters, NO_QUANTITIES) : [];
  return {
    materials: [...groupsOfMaterials(member), ...groupsOfKind(member)],
    fields: Object.values(fields).flatMap(({ on }) => knownLowerGroups(mesh, on)),
    forms: knownLowerGroups(mesh, measured).filter((name) => hasLowerCells(mesh, name)),
  };
}

function asNeighbour(member: Member, mesh: Mesh): Neighbour {
  const { kind, physics, problem } = member;
  const sections = materialsOf(problem).flatMap((material) => {
    const key = physics.sectionKeys?.find((each) => material?.[each] !== undefined);
    const cells = mesh.cells(knownLowerGroups(mesh, material?.on));
    return key && cells.length > 0 ? [{ cells, key, size: material[key] as Quantity }] : [];
  });
  return {
    kind,
    unknowns: unknownsOf(member),
    derived: derivedOf(member),
    isConfined: problem.on !== undefined,
    sections,
  };
}

/** The members, on the mesh in which all the lower cells take part that they name. */
export function withLowerCells(members: readonly Member[], more: (member: Member) => unknown): readonly Member[] {
  const given = members[0].problem.mesh;
  const namings = members.map((member) => namingOf(member, more(member)));
  const groups = namings.flatMap(({ materials, fields, forms }) => [...materials, ...fields, ...forms]);
  const mesh = groups.length > 0 ? within(members[0].problem, () => given.including(groups)) : given;
  if (mesh.cellCount === mesh.plain.cellCount) return members;
  const named = new Set(mesh.cells(groups));
  const unnamed = mesh.cells().filter((cell) => cell >= mesh.plain.cellCount && !named.has(cell));
  if (unnamed.length > 0 && !members.some(({ physics }) => physics.measuresLowerCells))
    fail(
      `The lower cell ${mesh.cellNumber(unnamed[0])} takes part in ${mesh.name}, but has no material. Give the mesh as it was before "including".`,
    );
  const all = members.map((member) => asNeighbour(member, mesh));
  return members.map((member, at) => {
    const { materials, fields, forms } = namings[at];
    const ofFields = new Set(mesh.cells(fields));
    const measured = mesh.cells(forms).filter((cell) => !ofFields.has(cell));
    const byDefault = sortedSet(mesh.cells(materials), measured, member.physics.measuresLowerCells ? unnamed : []);
    const lower = { cells: sortedSet(byDefault, mesh.cells(fields)), byDefault };
    return { ...member, problem: { ...member.problem, mesh }, lower, neighbours: all.toSpliced(at, 1) };
  });
}
