// Joins the edge of a shell to a face that has no rotations. The edge sweeps a ribbon through the shell's thickness, onto which
// the face's motion is projected. The edge takes the mean of that across the ribbon, and turns by its slope:
//
//          face │ ┌ top
//               │ ├─────────── shell        u = (top + bottom) / 2,    rotation = d × (top − bottom) / thickness
//               │ └ bottom
//
// So forces and moments reach the face as tractions that vary linearly, and it is free to swell and to warp.

import {
  addSum,
  addTo,
  Facet,
  type Follower,
  Mortar,
  type Point,
  plus,
  type Sum,
  times,
  unit,
} from "@ritzfem/assembly/internal";
import { cross, dot } from "@ritzfem/mesh/internal";
import type { ThinSize } from "./interaction.ts";
import type { TiedNode } from "./tie-equations.ts";
import { AXES, addSwing, equalTo, motionAt, nearestAxis } from "./tie-motion.ts";
import type { TieSetting, TieSide } from "./tie-setting.ts";

/** Normals whose cosine is below this meet in a fold, where the face tells the rotation about all three axes. */
export const FOLD = Math.cos((30 * Math.PI) / 180);

/** One node of one edge, and the nodes of its ribbon. */
interface Fibre {
  readonly edge: Facet;
  readonly normal: Point;
  readonly size: ThinSize;
  readonly ends: readonly { readonly node: number; readonly point: Point }[];
}

/** The shape functions of a line times two linear ones. The four corners come first. */
function ribbonShapes({ degree, nodes, nodeCount, evaluate }: Facet["basis"]): {
  basis: Facet["basis"];
  pairs: number[][];
} {
  const inner = nodes.slice(2).flatMap((_, k) => [
    [k + 2, 0],
    [k + 2, 1],
  ]);
  const pairs = [[0, 0], [1, 0], [1, 1], [0, 1], ...inner];
  const along = new Float64Array(nodeCount);
  const slopes = new Float64Array(nodeCount);
  const basis: Facet["basis"] = {
    degree,
    nodeCount: pairs.length,
    nodes: pairs.map(([k, top]) => [nodes[k][0], top]),
    evaluate(point, values, gradients) {
      evaluate([point[0]], along, slopes);
      for (const [at, [k, top]] of pairs.entries()) {
        const height = top ? point[1] : 1 - point[1];
        values[at] = along[k] * height;
        gradients?.set([slopes[k] * height, top ? along[k] : -along[k]], 2 * at);
      }
    },
  };
  return { basis, pairs };
}

/** The fibres of an edge's nodes, and its ribbon, whose nodes are numbered from `first` on. */
function ribbonOf(setting: TieSetting, edge: Facet, size: ThinSize, first: number): { ribbon: Facet; fibres: Fibre[] } {
  const shell = setting.maker.ofCell(edge.cell);
  const fibres = edge.nodes.map((node, k): Fibre => {
    const { tangents } = shell.at(shell.basis.nodes[shell.nodes.indexOf(node)]);
    const normal = unit(cross(tangents[0], tangents[1]));
    const ends = [0, 1].map((top) => ({
      node: first + 2 * k + top,
      point: plus(edge.points[k], normal, size.offset + (top - 0.5) * size.thickness),
    }));
    return { edge, normal, size, ends };
  });
  const { basis, pairs } = ribbonShapes(edge.basis);
  const ends = pairs.map(([k, top]) => fibres[k].ends[top]);
  const nodes = ends.map(({ node }) => node);
  const points = ends.map(({ point }) => point);
  return { ribbon: new Facet({ ...edge, shape: "quadrilateral", basis, nodes, points }), fibres };
}

function tiedNodeOf(
  setting: TieSetting,
  node: number,
  fibres: readonly Fibre[],
  followers: ReadonlyMap<number, Follower>,
  moves: boolean,
): TiedNode {
  const followersOf = ({ ends }: Fibre): Follower[] => ends.map((end) => followers.get(end.node) as Follower);
  const weights = fibres.map((fibre) => followersOf(fibre).reduce((sum, { weight }) => sum + Math.abs(weight), 0));
  const weight = weights.reduce((a, b) => a + b);
  const inertias = fibres.map(({ size }, at) => weights[at] * size.thickness ** 2);
  const inertia = inertias.reduce((a, b) => a + b);
  const cosines = fibres.map(({ normal }) => dot(normal, fibres[0].normal));
  const isFold = cosines.some((cosine) => Math.abs(cosine) < FOLD);
  const mean = fibres.reduce<Point>((sum, { normal }, at) => plus(sum, normal, Math.sign(cosines[at])), [0, 0, 0]);
  // The shell keeps its own rotation about its normal.
  const drilling = isFold ? [0, 0, 0] : unit(mean);
  const turning = AXES.filter((axis) => isFold || axis !== nearestAxis(drilling));
  const rotation = setting.dofOf(node, 3);
  return {
    weight,
    isHeavy: true,
    neighbours: () => fibres.flatMap(({ edge }) => edge.nodes),
    slots: [...(moves ? AXES : []), ...turning.map((axis) => 3 + axis)],
    equations() {
      const motion = AXES.map((): Sum => new Map());
      const misfit = AXES.map((): Sum => new Map());
      for (const [at, fibre] of fibres.entries()) {
        const { normal, size, ends } = fibre;
        const bottom = motionAt(setting, followersOf(fibre)[0], ends[0].point);
        const top = motionAt(setting, followersOf(fibre)[1], ends[1].point);
        const share = inertias[at] / inertia;
        addSwing(motion, rotation, normal, (-size.offset * weights[at]) / weight);
        for (const axis of AXES) {
          for (const end of [bottom, top]) addSum(motion[axis], end[axis], weights[at] / weight / 2);
          const lever = times(
            cross(
              AXES.map((k) => Number(k === axis)),
              normal,
            ),
            share / size.thickness,
          );
          for (const k of AXES) {
            addTo(misfit[axis], rotation + k, share * (Number(k === axis) - normal[axis] * normal[k]));
            addSum(misfit[axis], top[k], -lever[k]);
            addSum(misfit[axis], bottom[k], lever[k]);
          }
        }
      }
      const bending = turning.map((axis) => {
        const sum: Sum = new Map();
        for (const k of AXES) addSum(sum, misfit[k], Number(k === axis) - drilling[axis] * drilling[k]);
        return sum;
      });
      const moving = moves ? motion.map((sum, axis) => equalTo(setting.dofOf(node, axis), sum)) : [];
      return [...moving, ...bending].map((equation) => setting.turningWith(node, equation));
    },
  };
}

/** The nodes of some edges of shells that stand on a side. Those that the side has too are given only its rotation. */
export function jointsOfEdges(
  setting: TieSetting,
  edges: TieSide,
  side: TieSide,
  isNew: (own: Facet, other: Facet) => boolean = () => true,
): Map<number, TiedNode> {
  const mortar = new Mortar();
  const fibresAt = new Map<number, Fibre[]>();
  let count = setting.space.nodes.count;
  for (const edge of edges.facets) {
    const size = setting.sizeOf(edge);
    if (!size) continue;
    const { ribbon, fibres } = ribbonOf(setting, edge, size, count);
    count += ribbon.nodes.length;
    const near = side.near(ribbon.points, edges.reachOf(edge, side)).filter((other) => isNew(edge, other));
    mortar.add(
      ribbon,
      setting.segmenter.segmentsOf(ribbon, near, (other) => edges.toleranceOf(edge, side, other)),
    );
    for (const [k, node] of edge.nodes.entries()) fibresAt.set(node, [...(fibresAt.get(node) ?? []), fibres[k]]);
  }
  const followers = mortar.followers();
  const nodes = new Map<number, TiedNode>();
  for (const [node, all] of fibresAt) {
    const fibres = all.filter(({ ends }) => followers.has(ends[0].node));
    if (fibres.length > 0) nodes.set(node, tiedNodeOf(setting, node, fibres, followers, !side.around.has(node)));
    for (const { edge } of fibres) setting.sizes?.freeze(edge.cell);
  }
  return nodes;
}
