// Chooses few rows, each with one level of every factor, in which every pair of levels that can go together appears.
import { range, seeded } from "../reference-matrix.ts";

const TRIES = 30;

export const shuffler = (random) => (list) =>
  list
    .map((item) => [random(), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);

function covers(row, pair) {
  for (const name in pair) if (row[name] !== pair[name]) return false;
  return true;
}

/** Changes one level at a time, but none of those in `kept`, while the row then has more of the `open` pairs. */
function improved(row, kept, factors, allows, open) {
  const better = { ...row };
  const free = Object.keys(factors).filter((name) => !(name in kept));
  const pairsOf = new Map(free.map((name) => [name, open.filter((pair) => name in pair)]));
  const gainOf = (name) => pairsOf.get(name).filter((pair) => covers(better, pair)).length;
  for (let changed = true; changed; ) {
    changed = false;
    for (const name of free)
      for (const level of factors[name]) {
        const before = better[name];
        const gain = gainOf(name);
        better[name] = level;
        if (allows(better) && gainOf(name) > gain) changed = true;
        else better[name] = before;
      }
  }
  return better;
}

/**
 * `factors` maps each name to its levels' names. `allows` judges a row that may still lack some factors, and `wants` a pair.
 * With `dense`, a longer search gives fewer rows, and the levels of the first factor take turns. It stops at `most` rows.
 */
export function coveringRows(factors, allows, seed, { wants = (_) => true, dense = false, most = Infinity } = {}) {
  const random = seeded(seed);
  const shuffled = shuffler(random);
  const names = Object.keys(factors);
  const blank = Object.fromEntries(names.map((name) => [name, undefined]));
  const hasLevel = (row, name) => {
    const found = factors[name].some((level) => {
      row[name] = level;
      return allows(row);
    });
    row[name] = undefined;
    return found;
  };
  const completed = (row, order = shuffled(names.filter((name) => row[name] === undefined))) => {
    if (!allows(row)) return undefined;
    if (order.length === 0) return row;
    // A level that nothing can complete shows at once, so that the search does not wander.
    if (order.some((name) => !hasLevel(row, name))) return undefined;
    for (const level of shuffled(factors[order[0]])) {
      const whole = completed({ ...row, [order[0]]: level }, order.slice(1));
      if (whole) return whole;
    }
    return undefined;
  };
  const pairs = names.flatMap((a, at) =>
    names.slice(at + 1).flatMap((b) => factors[a].flatMap((x) => factors[b].map((y) => ({ [a]: x, [b]: y })))),
  );
  const sizeOf = (pair) => Object.keys(pair).reduce((size, name) => size * factors[name].length, 1);
  let open = shuffled(pairs.filter((pair) => wants(pair) && completed({ ...blank, ...pair }))).sort(
    (a, b) => sizeOf(b) - sizeOf(a),
  );
  const rows = [];
  while (open.length > 0 && rows.length < most) {
    const turn = factors[names[0]][rows.length % factors[names[0]].length];
    const first = (dense && open.find((pair) => pair[names[0]] === turn)) || open[0];
    const candidates = range(TRIES).map(() => completed({ ...blank, ...first }));
    const gains = candidates.map((row) => open.filter((pair) => covers(row, pair)).length);
    const drawn = candidates[gains.indexOf(Math.max(...gains))];
    const best = dense ? improved(drawn, first, factors, allows, open) : drawn;
    rows.push(Object.fromEntries(names.map((name) => [name, best[name]])));
    open = open.filter((pair) => !covers(best, pair));
  }
  return rows;
}
