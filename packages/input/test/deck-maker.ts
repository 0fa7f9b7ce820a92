// Decks of a bent block in each kind of element, for comparing with CalculiX itself.
import { box, extrude, rectangle } from "@ritzfem/meshing";

const EDGES = {
  triangle: "01 12 20",
  quadrilateral: "01 12 23 30",
  tetrahedron: "01 12 20 03 13 23",
  wedge: "01 12 20 34 45 53 03 14 25",
  hexahedron: "01 12 23 30 45 56 67 74 04 15 26 37",
};

function gridOf(type) {
  const count = type.match(/\d+R?$/)[0];
  const flat = (shape) => rectangle({ size: [2, 1], cells: [3, 2], shape });
  if (!type.includes("3D")) return flat(/[36]/.test(count) ? "triangle" : "quadrilateral");
  if (/^(6|15)$/.test(count)) return extrude(flat("triangle"), { by: [0, 0, 1], layers: 2 });
  return box({ size: [2, 1, 1], cells: [3, 2, 2], shape: /^(4|10)$/.test(count) ? "tetrahedron" : "hexahedron" });
}

/** Its nodes and elements, the sets ALL, LEFT, RIGHT, BODY, ODD and EVEN. */
export function blockOf(type) {
  const grid = gridOf(type);
  const [shape, corners] = grid.blocks[0].type.split(/(\d+)/);
  const points = Array.from({ length: grid.nodeCount }, (_, node) =>
    [0, 1, 2].map((k) => (k < grid.dimension ? grid.coordinates[grid.dimension * node + k] : 0)),
  );
  const middles = new Map();
  const middle = (a, b) => {
    const key = [a, b].sort().join();
    if (!middles.has(key)) middles.set(key, points.push(points[a].map((value, k) => (value + points[b][k]) / 2)) - 1);
    return middles.get(key);
  };
  const raised = Number.parseInt(type.match(/\d+R?$/)[0], 10) > Number(corners);
  const cells = Array.from(grid.cells(), (cell) => {
    const own = grid.cellNodes(cell);
    return [...own, ...(raised ? EDGES[shape].split(" ").map(([a, b]) => middle(own[a], own[b])) : [])];
  });
  const bent = ([x, y, z]) =>
    [1 + x + 0.1 * y * y + 0.05 * z, y * (1 + 0.1 * x * x), z * (1 + 0.1 * x * y)].map((value) => value.toFixed(8));
  const where = (test) => [...points.keys()].filter((node) => test(points[node])).map((node) => node + 1);
  const set = (kind, name, labels) => `*${kind},${kind}=${name}\n${labels.join(",\n")}`;
  const labels = cells.map((_, at) => at + 1);
  const text = [
    `*NODE,NSET=ALL\n${points.map((point, at) => [at + 1, ...bent(point)]).join("\n")}`,
    `*ELEMENT,TYPE=${type},ELSET=BODY`,
    ...cells.map((nodes, at) => `${at + 1},${nodes.map((node, k) => `${k === 10 ? "\n" : ""}${node + 1}`)}`),
    set(
      "NSET",
      "LEFT",
      where(([x]) => x === 0),
    ),
    set(
      "NSET",
      "RIGHT",
      where(([x]) => x === 2),
    ),
    set(
      "ELSET",
      "ODD",
      labels.filter((label) => label % 2),
    ),
    set(
      "ELSET",
      "EVEN",
      labels.filter((label) => label % 2 === 0),
    ),
  ].join("\n");
  const faceCount = { triangle: 3, quadrilateral: 4, tetrahedron: 4, wedge: 5, hexahedron: 6 }[shape];
  return {
    text,
    right: where(([x]) => x === 2),
    /** A line for each node. */
    atNodes: (value) => points.map((point, at) => `${at + 1},${value(...point).toFixed(6)}`).join("\n"),
    /** A line for each face of the last element. */
    onFaces: (letter, values) =>
      Array.from({ length: faceCount }, (_, at) => `${cells.length},${letter}${at + 1},${values(at + 1)}`).join("\n"),
  };
}
