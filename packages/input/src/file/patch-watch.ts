// Patches are numbered by their place, so in a sweep of the shape a name may pass from one face to another.
import type { Face, Mesh } from "@ritzfem/mesh";
import { PATCH } from "@ritzfem/mesh/internal";
import { entitiesIn } from "./names.ts";

/** With each centre as a share of the box around the mesh. */
function placesOf(mesh: Mesh): Pick<Face, "name" | "center">[] {
  const { min, max } = mesh.bounds();
  return mesh.faces().map(({ name, center }) => ({
    name,
    center: center.map((x, axis) => (x - min[axis]) / (max[axis] - min[axis] || 1)),
  }));
}

export class PatchWatch {
  readonly warnings: string[] = [];
  private readonly names: Set<string>;
  private last: { readonly mesh: Mesh; readonly places: ReturnType<typeof placesOf> } | undefined;

  constructor(content: object) {
    this.names = new Set([...entitiesIn(content)].filter((name) => name.startsWith(PATCH)));
  }

  /** Warns, once for each name, if another face lies nearer than its own to where it was at the last point. */
  see(mesh: Mesh, label: string): void {
    const { last, names } = this;
    if (names.size === 0 || mesh === last?.mesh) return;
    const places = placesOf(mesh);
    this.last = { mesh, places };
    for (const { name, center } of last?.places.filter((each) => names.has(each.name)) ?? []) {
      const distances = places.map((each) => Math.hypot(...each.center.map((x, axis) => x - center[axis])));
      const own = distances[places.findIndex((each) => each.name === name)];
      if (distances.every((distance) => own <= distance + 1e-3)) continue;
      names.delete(name);
      this.warnings.push(
        `At ${label}, "${name}" seems to be another face than at the point before, since patches are numbered by their place. Give that face a group.`,
      );
    }
  }
}
