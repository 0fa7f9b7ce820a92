// Outlines as users give them, and as curves whose parameter goes from 0 to 1.
import { InputError, requireKnownKeys } from "@ritzfem/base";

export type Point = readonly number[];

/** A piece of an outline. Where one ends short of the next, or the last of the first, a segment fills the gap. */
export type OutlinePiece =
  | Point
  | ({ /** The group that its sides join. */ readonly name?: string } & (
      | { /** Two or more points, joined by segments. */ readonly line: readonly Point[] }
      | {
          /** Its start, a point on it, and its end; or with `center`, the ends of the shorter arc. */ readonly arc: readonly Point[];
          readonly center?: Point;
        }
      | { /** The centre. */ readonly circle: Point; readonly radius: number }
      | {
          readonly curve: (t: number) => ArrayLike<number> /** Of t. The default is from 0 to 1. */;
          readonly range?: readonly number[];
        }
    ));

/** A closed path. A lone piece, such as a circle, needs no list. */
export type Outline = readonly OutlinePiece[] | Exclude<OutlinePiece, Point>;

export interface Path {
  readonly at: (t: number) => Point;
  readonly straight: boolean;
  readonly names: readonly string[];
}

export const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
export const describe = (point: Point): string => `(${point.map((value) => Number(value.toPrecision(6))).join(", ")})`;

function checked(point: ArrayLike<number>, what = "A point of an outline"): Point {
  if (point?.length === 2 && Number.isFinite(point[0]) && Number.isFinite(point[1])) return [point[0], point[1]];
  throw new InputError(
    `${what} needs two finite coordinates, not ${typeof point === "object" ? Array.from(point ?? []) : point}.`,
  );
}

export function segment(a: Point, b: Point, names: readonly string[] = []): Path {
  return { at: (t) => (t === 1 ? b : [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])]), straight: true, names };
}

export function partOf(path: Path, from: number, to: number): Path {
  return { ...path, at: (t) => path.at(t === 1 ? to : from + t * (to - from)) };
}

/** The radius passes evenly from that of one end to that of the other, which rounded input leaves a little apart. */
function arc(center: Point, start: Point, end: Point, turn: number): Path["at"] {
  const first = Math.atan2(start[1] - center[1], start[0] - center[0]);
  const radii = [distance(center, start), distance(center, end)];
  if (!(Math.abs(radii[0] - radii[1]) < 1e-3 * radii[0]))
    throw new InputError(`The ends of the arc from ${describe(start)} lie ${radii.join(" and ")} from its centre.`);
  return (t) => {
    const radius = radii[0] + t * (radii[1] - radii[0]);
    return t === 0
      ? start
      : t === 1
        ? end
        : [center[0] + radius * Math.cos(first + t * turn), center[1] + radius * Math.sin(first + t * turn)];
  };
}

function arcOf(points: readonly Point[], given: Point | undefined): Path["at"] {
  if (points.length !== (given ? 2 : 3)) throw new InputError('An arc needs three points, or two and a "center".');
  const start = points[0];
  const end = points[points.length - 1];
  const [a, b] = [points[1], end].map((point) => [point[0] - start[0], point[1] - start[1]]);
  const twice = 2 * (a[0] * b[1] - a[1] * b[0]);
  const aa = a[0] ** 2 + a[1] ** 2;
  const bb = b[0] ** 2 + b[1] ** 2;
  if (!given && !(Math.abs(twice) > 1e-9 * Math.sqrt(aa * bb)))
    throw new InputError(`The three points of the arc from ${describe(start)} lie on a line.`);
  const center = given ?? [start[0] + (b[1] * aa - a[1] * bb) / twice, start[1] + (a[0] * bb - b[0] * aa) / twice];
  const [p, q] = [start, end].map((point) => [point[0] - center[0], point[1] - center[1]]);
  const shorter = Math.atan2(p[0] * q[1] - p[1] * q[0], p[0] * q[0] + p[1] * q[1]);
  if (given && Math.PI - Math.abs(shorter) < 1e-9)
    throw new InputError(`The arc from ${describe(start)} is half a circle, so give it by three points.`);
  return arc(center, start, end, given || shorter * twice > 0 ? shorter : shorter + 2 * Math.PI * Math.sign(twice));
}

function pathsOf(piece: OutlinePiece): Path[] {
  if (Array.isArray(piece)) return [segment(checked(piece), checked(piece))];
  const kind = ["line", "arc", "circle", "curve"].find((key) => key in Object(piece));
  if (!kind) throw new InputError("A piece of an outline is a point, or has one of: line, arc, circle, curve.");
  const given = piece as Exclude<OutlinePiece, Point>;
  requireKnownKeys(given, ["name", kind, ...({ arc: ["center"], circle: ["radius"], curve: ["range"] }[kind] ?? [])]);
  const names = given.name === undefined ? [] : [given.name];
  const curved = (at: Path["at"]): Path[] => [{ at, straight: false, names }];
  if ("line" in given) {
    if (!(given.line.length > 1)) throw new InputError("A line needs two or more points.");
    return given.line.slice(1).map((point, at) => segment(checked(given.line[at]), checked(point), names));
  }
  if ("arc" in given)
    return curved(
      arcOf(
        given.arc.map((point) => checked(point)),
        given.center && checked(given.center),
      ),
    );
  if ("circle" in given) {
    if (!(given.radius > 0 && given.radius < Infinity))
      throw new InputError(`The radius must be positive, not ${given.radius}.`);
    const [x, y] = checked(given.circle);
    const start = [x + given.radius, y];
    return [0, 1, 2, 3].map((k) => partOf(curved(arc([x, y], start, start, 2 * Math.PI))[0], k / 4, (k + 1) / 4));
  }
  const [from, to] = checked(given.range ?? [0, 1], "A range");
  return curved((t) =>
    checked(given.curve(t === 1 ? to : from + t * (to - from)), `The curve at t = ${from + t * (to - from)}`),
  );
}

/** The paths of an outline, with a segment across each gap. Some may have no length. */
export function ringOf(outline: Outline): Path[] {
  const paths = (Array.isArray(outline) ? outline : [outline]).flatMap(pathsOf);
  return paths.flatMap((path, at) => [path, segment(path.at(1), paths[(at + 1) % paths.length].at(0))]);
}

/** The parameter of the point of a path that is nearest to a point. */
export function nearestOn({ at, straight }: Path, point: Point): number {
  const along = (t: number, step: number): number => {
    const a = at(Math.max(0, t - step));
    const here = at(t);
    const b = at(Math.min(1, t + step));
    const dx = b[0] - a[0];
    const dy = b[1] - a[1];
    const move =
      ((Math.min(1, t + step) - Math.max(0, t - step)) * ((point[0] - here[0]) * dx + (point[1] - here[1]) * dy)) /
      (dx * dx + dy * dy);
    return Math.min(1, Math.max(0, t + (move || 0)));
  };
  if (straight) return along(0, 1);
  let best = 0;
  let least = Number.POSITIVE_INFINITY;
  for (let t = 0; t <= 1; t += 1 / 64)
    if (distance(at(t), point) < least) {
      best = t;
      least = distance(at(t), point);
    }
  for (let tries = 0; tries < 8; tries++) {
    const next = along(best, 1e-5);
    if (!(distance(at(next), point) < least)) break;
    best = next;
    least = distance(at(next), point);
  }
  return best;
}

/** The parameter between two others whose point lies `share` of the way, as chords measure it. */
export function between({ at, straight }: Path, from: number, to: number, share = 0.5): number {
  if (straight) return from + share * (to - from);
  const a = at(from);
  const b = at(to);
  let low = from;
  let high = to;
  let t = from + share * (to - from);
  for (let tries = 0; tries < 30; tries++, t = (low + high) / 2) {
    const point = at(t);
    const excess = distance(a, point) / (distance(a, point) + distance(point, b)) - share;
    if (!(Math.abs(excess) > 1e-5)) break;
    if (excess > 0) high = t;
    else low = t;
  }
  return t;
}
