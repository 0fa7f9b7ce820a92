// The thickness of shells and the sections of beams at the nodes of a picture, and the directions of the beams' diagrams.
import { meansAtNodes } from "@ritzfem/assembly/internal";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import { type DataArray, type Mesh, Region, type SectionOutline, type ShownBeams } from "@ritzfem/mesh";
import { cross, positionOf } from "@ritzfem/mesh/internal";
import type { Evaluated } from "../solution/context.ts";
import { materialsOf } from "../solution/results.ts";
import type { Segments } from "./segments.ts";
import type { DrawnBeams, DrawnShells } from "./thin-cells.ts";

/** Sections whose sizes agree to so many digits share an outline. */
const DIGITS = 4;
/** A bar is along z if the cosine of its angle with z is above this. */
const VERTICAL = 0.999999;

/** `shown` has the cells of the model. */
export function fibresOf(frame: Evaluated, shells: readonly DrawnShells[], shown: Mesh): DataArray {
  const { mesh } = frame.context.subdomain;
  const { regions } = materialsOf(frame);
  const arrays = shells.map(
    ({ cells, fibres }) =>
      meansAtNodes(mesh, asForm(fibres, frame.names), shown, regions, new Region({ cells })).values,
  );
  const values = arrays.reduce((all, own) => all.map((value, at) => (Number.isNaN(value) ? own[at] : value)));
  return { values, components: 6 };
}

export function beamsOf({ context, names }: Evaluated, beams: readonly DrawnBeams[], segments: Segments): ShownBeams {
  const { mesh } = context.subdomain;
  const { nodeCount } = segments.mesh;
  const axes = new Float64Array(9 * nodeCount).fill(Number.NaN);
  const constants = new Float64Array(4 * nodeCount).fill(Number.NaN);
  const outlineAt = new Int32Array(nodeCount).fill(-1);
  const outlines: SectionOutline[] = [];
  for (const own of beams) {
    segments.sample(mesh, asForm(own.axes, names), own.cells, (node, entries) => axes.set(entries, 9 * node));
    segments.sample(mesh, asForm(own.constants, names), own.cells, (node, entries) => constants.set(entries, 4 * node));
    for (const { cells, sizes, outline } of own.sections) {
      const known = new Map<string, number>();
      const indexOf = (entries: readonly number[]): number => {
        const key = entries.map((size) => size.toPrecision(DIGITS)).join();
        if (!known.has(key)) {
          const loops = outline(entries);
          known.set(key, loops.length > 0 ? outlines.push(loops) - 1 : -1);
        }
        return known.get(key) as number;
      };
      // The list may not be empty, so it starts with a zero.
      segments.sample(mesh, asForm(form`${[form`0`, ...sizes]}`, names), cells, (node, entries) => {
        outlineAt[node] = indexOf([...entries.subarray(1)]);
      });
    }
  }
  return { axes, constants, outlines, outlineAt };
}

/** The local y and z that a beam would have by default. */
function axesOfBar(mesh: Mesh, nodes: readonly number[]): number[][] {
  const unit = (vector: readonly number[]): number[] => vector.map((value) => value / Math.hypot(...vector));
  const start = positionOf(mesh, nodes[0]);
  const end = positionOf(mesh, nodes[nodes.length - 1]);
  const x = unit([0, 1, 2].map((axis) => (end[axis] ?? 0) - (start[axis] ?? 0)));
  const y = unit(cross(Math.abs(x[2]) > VERTICAL ? [1, 0, 0] : [0, 0, 1], x));
  return [y, cross(x, y)];
}

/** The `diagram` of each force. A bending moment lies on the side that it stretches, and a shear force on the side that it points to. */
export function diagramsOf(segments: Segments, beams: ShownBeams | undefined): Record<string, Float64Array> {
  const { mesh } = segments;
  const axialForce = new Float64Array(3 * mesh.nodeCount);
  const shearForce = new Float64Array(6 * mesh.nodeCount);
  const moment = new Float64Array(9 * mesh.nodeCount);
  for (const cell of segments.lines) {
    const nodes = segments.nodesAlong(cell) ?? [];
    const standard = beams && !Number.isNaN(beams.axes[9 * nodes[0]]) ? undefined : axesOfBar(mesh, nodes);
    for (const node of nodes) {
      const row = (at: number): number[] => [...(beams as ShownBeams).axes.subarray(9 * node + at, 9 * node + at + 3)];
      const y = standard?.[0] ?? row(3);
      const z = standard?.[1] ?? row(6);
      // Bars in a plane are looked at from above.
      axialForce.set(standard && mesh.coordinateDimension < 3 ? y : z, 3 * node);
      shearForce.set([...y, ...z], 6 * node);
      moment.set([...z, ...z, ...y.map((value) => -value)], 9 * node);
    }
  }
  return { axialForce, shearForce, moment };
}
