// The local axes that *ORIENTATION and *TRANSFORM define.

import type { Card } from "@ritzfem/formats/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { cross, dot } from "@ritzfem/mesh/internal";
import { frameOf } from "@ritzfem/physics/internal";

const less = (a: readonly number[], b: readonly number[]): number[] => a.map((value, axis) => value - b[axis]);

/** Radial, around and along a line. On the line itself any radius serves, and CalculiX's is taken. */
function cylindrical(from: readonly number[], line: readonly number[]): Form {
  const along = line.map((value) => value / Math.hypot(...line));
  const first = along.findIndex((value) => Math.abs(value) > 1e-10);
  const spare = [0, 0, 0].with((first + 1) % 3, 1).with(first, -along[(first + 1) % 3] / along[first]);
  const arm = form`[x, y, z] - ${from}`;
  const radius = form`${arm} - dot(${arm}, ${along}) * ${along}`;
  const out = form`if(norm(${radius}) > 1e-10 * norm(${arm}), ${radius}, ${spare})`;
  return form`[${out}, cross(${along}, ${out})]`;
}

/** The axes as the rows of a matrix. `locate` takes a point to where its instance lies. */
export function readAxes(card: Card, locate: (point: readonly number[]) => readonly number[]): Form {
  const [row = card, turn] = card.rows;
  const numbers = row === card ? [] : row.numbers();
  const [a, b, origin] = [0, 3, 6].map((first) => locate([0, 1, 2].map((k) => numbers[first + k] ?? 0)));
  const round = (card.choice("SYSTEM") ?? card.choice("TYPE"))?.startsWith("C");
  const span = round ? less(b, a) : cross(less(a, origin), less(b, origin));
  if (!(dot(span, span) > 0)) throw row.error(`The two points of ${card.title} do not define axes.`);
  const frame = frameOf(round ? cylindrical(a, span) : form`[${less(a, origin)}, ${less(b, origin)}]`);
  const [about = 1, degrees = 0] = turn?.numbers() ?? [];
  if (degrees === 0) return frame;
  if (![1, 2, 3].includes(about)) throw turn.error(`Axes turn about 1, 2 or 3, not ${about}.`);
  const p = about % 3;
  const q = (about + 1) % 3;
  const angle = (degrees * Math.PI) / 180;
  const turned = [0, 1, 2].map((i) =>
    [0, 1, 2].map((j) =>
      i === about - 1 || j === about - 1
        ? Number(i === j)
        : i === j
          ? Math.cos(angle)
          : (i === p && j === q ? 1 : -1) * Math.sin(angle),
    ),
  );
  return form`${turned} * ${frame}`;
}
