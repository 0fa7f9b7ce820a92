// The point of the mesh, and the side, that a pixel shows.
import { Region } from "@ritzfem/mesh";
import { localSide } from "@ritzfem/mesh/internal";
import type { SectionHit } from "./fields.ts";
import type { Memo } from "./memo.ts";
import { type Picked, type Projection, pick } from "./pick.ts";
import { type Layer, offsetsOf, type Picture, positionsOf } from "./picture.ts";
import { locate, nearestIn } from "./probe.ts";
import { NO_SIDE } from "./shapes/samples.ts";
import { membersOf, outerSidesOf } from "./shapes/surface.ts";

export interface SideHit extends SectionHit {
  readonly side?: number;
}

/** The outer sides of a mesh that is no solid, which are lines or points. They are only picked, and never drawn. */
function rimOf(picture: Picture, memo: Memo): Layer {
  const { body, motion, layers } = picture;
  return memo.get("rim", [body, motion], () => {
    const shape = membersOf(body, new Region({ sides: outerSidesOf(body) }), false);
    const { samples } = shape;
    const placed = { positions: positionsOf(samples, picture), offsets: offsetsOf(samples, picture) };
    return { ...(layers.get("surface") as Layer), shape, ...placed };
  });
}

function sideIn(picked: Picked | undefined): number | undefined {
  return picked && localSide(picked.owner) !== NO_SIDE ? picked.owner : undefined;
}

/** A side that is a line or a point is hit from a few pixels away, also from outside the mesh. */
export function hitAt(picture: Picture, matrix: Projection, place: readonly number[], memo: Memo): SideHit | undefined {
  const { body, frame } = picture;
  const [onCell] = pick(picture, matrix, [place]);
  const rims = new Map(body.mesh.dimension < 3 ? [["rim", rimOf(picture, memo)]] : []);
  const [near] = pick({ ...picture, layers: rims }, matrix, [place]);
  const onRim = near && !(onCell && onCell.depth < near.depth - 0.02) ? near : undefined;
  const picked = onCell ?? onRim;
  if (!picked) return undefined;
  const point = picked.point.map((value, axis) => frame.centre[axis] + value * frame.size);
  // The triangles of a curved cell stray from it, so the point may lie in another.
  const inCell = nearestIn(picture, picked.cell, point);
  const { cell, reference } = inCell.distance < 1e-5 * frame.size ? inCell : (locate(picture, point) ?? inCell);
  return { cell, reference, side: sideIn(onRim) ?? sideIn(onCell), arm: picked.arm };
}
