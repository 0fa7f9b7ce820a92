// The lower cells that a problem file names, as far as that can be told before its model is made.
import { InputError } from "@ritzfem/base";
import { measuredGroups } from "@ritzfem/forms/internal";
import type { Mesh, Selector } from "@ritzfem/mesh";
import { type GroupKey, hasLowerCells, lowerGroupsIn, namesIn } from "@ritzfem/mesh/internal";

/** What the materials and the unknowns are put on, anywhere in a problem file. */
function placesIn(value: unknown, key = ""): Selector[] {
  if (typeof value !== "object" || value === null) return [];
  if (key === "materials" || key === "fields") return Object.values(value).flatMap((item) => item?.on ?? []);
  return Object.entries(value).flatMap(([name, item]) =>
    name === "parameters" || name === "mesh" ? [] : placesIn(item, name),
  );
}

/** The mesh with the lower cells that take part in a problem. A group that it lacks is refused later, with its line. */
export function meshInUse(mesh: Mesh, content: object): Mesh {
  if (mesh.whole || mesh.groups.size === 0) return mesh;
  const isLower = (name: GroupKey): boolean => {
    try {
      return lowerGroupsIn(mesh, name).length > 0;
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  };
  const { physics } = content as { readonly physics?: string | object };
  const hasForms = physics === "weak" || Object.hasOwn(Object(physics), "weak");
  const measured = hasForms
    ? measuredGroups(content, {}, ["mesh", "sweep", "units", "view", "report"]).filter(isLower)
    : [];
  const groups = [
    ...namesIn(placesIn(content)).filter(isLower),
    ...measured.filter((name) => hasLowerCells(mesh, name)),
  ];
  return groups.length > 0 ? mesh.including(groups) : mesh;
}
