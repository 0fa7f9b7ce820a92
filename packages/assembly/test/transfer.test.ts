// Fields made from values in the mesh's order, and fields carried from one mesh to another.
import {
  box,
  extract,
  Field,
  form,
  integrate,
  interpolate,
  interval,
  Mesh,
  merge,
  parseForm,
  project,
  rectangle,
  refine,
  rotate,
  Space,
  scale,
  solveHeat,
  translate,
  triangulate,
} from "ritzfem";
import { describe, expect, test } from "vitest";
import { bentCube, CELL_TYPES } from "../../../test/cells.ts";
import { expectClose } from "../../../test/compare.ts";

const CONSTANT = { family: "discontinuous", order: 0 };
const square = (cells, shape = "triangle") => rectangle({ size: [1, 1], cells: [cells, cells], shape });
const disc = (size, order = 1) => triangulate({ outline: { circle: [0, 0], radius: 1 }, size, order });
const total = (field) => integrate(field.space.mesh, form`${field} * dx`);
const scrambled = (count) => Array.from({ length: count }, (_, at) => 1 + ((at * 7919) % 13));
const distance = (field, exact) =>
  Math.sqrt(integrate(field.space.mesh, parseForm(`inner(f - (${exact}), f - (${exact})) * dx`, { f: field })));

describe("values in the mesh's order", () => {
  test.each(CELL_TYPES)("on %s they are where the mesh has them, and come back", (type) => {
    const mesh = bentCube(type, 2);
    const axes = mesh.coordinateDimension;
    const position = Field.fromNodes(mesh, mesh.coordinates);
    expect(position.nodeValues()).toEqual(mesh.coordinates);
    expect(distance(position, ["x", "[x, y]", "[x, y, z]"][axes - 1])).toBeLessThan(1e-14);

    const values = scrambled(mesh.cellCount);
    const byCell = Field.fromCells(mesh, values);
    expect([...byCell.cellValues()]).toEqual(values);
    const centres = position.cellValues();
    for (const [cell, value] of values.entries())
      expect(byCell.at(centres.subarray(cell * axes, (cell + 1) * axes))).toBe(value);
  });

  test("vectors and matrices may be nested, or stored in 3D", () => {
    const mesh = square(1, "quadrilateral");
    const at = (values, options) => Field.fromCells(mesh, values, options).at([0.5, 0.5]);
    const stored = (...values) => ({ values: Float64Array.from(values), components: values.length });
    const matrix = [
      [1, 2],
      [3, 4],
    ];
    expect(at([matrix])).toEqual(matrix);
    expect(at(stored(1, 2, 0, 3, 4, 0, 0, 0, 5), { components: [2, 2] })).toEqual(matrix);
    expect(at(stored(1, 2, 0))).toEqual([1, 2]);
    expect(at(stored(1, 2, 3))).toEqual([1, 2, 3]);
    expect(at(stored(1, 2, 0), { components: 3 })).toEqual([1, 2, 0]);
    expect(() => at(stored(1, 2), { components: 3 })).toThrow("has 2 components, so it cannot have the shape 3");
    expect(() => Field.fromNodes(mesh, [1, 2, 3])).toThrow("There are 4 nodes in the mesh, but 3 values");
    expect(() => Field.fromNodes(mesh, [[1, 2], [3], [4, 5], [6, 7]])).toThrow("The value at index 1");
  });

  test("a field does not live where it is NaN, and an unused node does not matter", () => {
    const mesh = new Mesh({ coordinates: [[0], [9], [1], [2]], cells: { line2: [0, 2, 2, 3] } });
    expect(total(Field.fromNodes(mesh, [1, Number.NaN, 3, 5]))).toBeCloseTo(6, 13);
    const part = Field.fromNodes(mesh, [1, 0, 3, Number.NaN]);
    expect(total(part)).toBeCloseTo(2, 13);
    expect([...part.cellValues()]).toEqual([2, Number.NaN]);
  });

  test("results give a field by name, at a step or a time", () => {
    const mesh = interval({ size: 1, cells: 1 });
    const level = (value) => ({ values: Float64Array.of(value, value), components: 1 });
    const steps = [0, 1, 3].map((time) => ({ time, pointData: { T: level(time ** 2) } }));
    const cellData = { k: { values: Float64Array.of(7), components: 1 } };
    const results = { mesh, steps, cellData, pointData: { k: level(8) } };
    const read = (name, options) => Field.fromResults(results, name, options).at(0.5);
    expect([read("T"), read("T", { step: 1 }), read("T", { time: 1 }), read("T", { time: 1.5 })]).toEqual([9, 1, 1, 3]);
    expect([read("k", { data: "cell" }), read("k", { data: "point" })]).toEqual([7, 8]);
    expect(() => read("k")).toThrow('"k" is both point and cell data');
    expect(() => read("q")).toThrow("Its point data are T, k. Its cell data are k.");
    expect(() => read("T", { time: 4 })).toThrow("from 0 to 3");
    expect(() => read("T", { step: 3 })).toThrow("from 0 to 2");
    expect(() => read("T", { step: 1, time: 1 })).toThrow("not both");
  });
});

describe("interpolation from another mesh", () => {
  test.each(CELL_TYPES)("from bent cells of the type %s, it keeps a linear function and its gradient", (type) => {
    const source = bentCube(type, 2);
    const target = bentCube(["line3", "triangle6", "tetrahedron10"][source.dimension - 1], 3);
    const field = interpolate(new Space(source), "1 + 2 * x - 3 * y + 5 * z");
    expect(distance(interpolate(new Space(target), field), "1 + 2 * x - 3 * y + 5 * z")).toBeLessThan(1e-12);
    expect(distance(interpolate(new Space(target), form`grad(${field})[0] * x`), "2 * x")).toBeLessThan(1e-11);
  });

  test.each([1, 2, 3, 4])("a polynomial of order %i is exact, also far from the origin", (order) => {
    const far = (mesh) => translate(mesh, [1e4, 0]);
    const exact = `(x - 1e4 - 2 * y)^${order}`;
    const field = interpolate(new Space(far(square(3, "quadrilateral")), { order }), exact);
    expect(distance(interpolate(new Space(far(square(5)), { order }), field), exact)).toBeLessThan(1e-10);
  });

  test("it has the values that the source has at the nodes", () => {
    const source = bentCube("quadrilateral9", 4);
    const field = Field.fromNodes(source, scrambled(source.nodeCount));
    const space = new Space(square(7));
    for (const [node, value] of interpolate(space, field).nodeValues().entries())
      expect(value).toBeCloseTo(field.at(space.position(node)), 9);
    for (const [node, value] of interpolate(space, form`sin(${field})`).nodeValues().entries())
      expect(value).toBeCloseTo(Math.sin(field.at(space.position(node))), 9);
  });

  test("jumps are kept by a discontinuous space, and averaged by a continuous one", () => {
    const step = Field.fromCells(rectangle({ size: [1, 1], cells: [2, 1], shape: "quadrilateral" }), [1, 5]);
    for (const order of [0, 1, 2])
      expect(
        distance(interpolate(new Space(square(4), { family: "discontinuous", order }), step), "1 + 4 * (x > 0.5)"),
      ).toBeLessThan(1e-14);
    expect(interpolate(new Space(square(4, "quadrilateral")), step).at([0.5, 0.5])).toBe(3);
  });

  test("bars that cross keep their own data", () => {
    const bars = (line2) =>
      new Mesh({ coordinates: [0, 0, 1, 1, 0, 1, 1, 0], coordinateDimension: 2, cells: { line2 } });
    const area = Field.fromCells(bars([0, 1, 2, 3]), [1, 2]);
    expect([...interpolate(new Space(bars([3, 2, 1, 0]), CONSTANT), area).cellValues()]).toEqual([2, 1]);
    const level = Field.fromNodes(bars([0, 1, 2, 3]), [1, 1, 2, 2]);
    expect([...interpolate(new Space(bars([3, 2, 1, 0]), { order: 2 }), level).cellValues()]).toEqual([2, 1]);
  });

  test("bodies that overlap keep their own values on a copy of the mesh", () => {
    const bodies = () => new Mesh({ coordinates: [[0], [2], [1], [3]], cells: { line2: [0, 1, 2, 3] } });
    const field = Field.fromNodes(bodies(), [1, 2, 7, 8]);
    expect([...interpolate(new Space(bodies()), field).nodeValues()]).toEqual([1, 2, 7, 8]);
  });

  test("a curved boundary may stick out, either way", () => {
    const ring = (size) =>
      triangulate({ outline: { circle: [0, 0], radius: 1 }, holes: [{ circle: [0, 0], radius: 0.5 }], size });
    for (const [from, to] of [
      [disc(0.5), disc(0.1, 2)],
      [ring(0.05), ring(0.3)],
    ]) {
      const field = interpolate(new Space(from), "x + 2 * y");
      expect(distance(interpolate(new Space(to, { order: 2 }), field), "x + 2 * y")).toBeLessThan(1e-12);
    }
  });

  test("a surface in space reads a solid", () => {
    const solid = box({ size: [1, 1, 1], cells: [2, 2, 2] });
    const face = extract(box({ size: [1, 1, 1], cells: [3, 3, 3] }), "boundary");
    for (const carry of [interpolate, project])
      expect(distance(carry(new Space(face), interpolate(new Space(solid), "x - z")), "x - z")).toBeLessThan(1e-13);
  });

  test("a target that is well outside is refused, unless there is a value for that", () => {
    const field = interpolate(new Space(square(1)), "1 + x");
    const longer = new Space(rectangle({ size: [1.05, 1], cells: [1, 1] }));
    expect(() => interpolate(longer, field)).toThrow(/The point \(1.05, [01]\) is outside the mesh, by 0.05\./);
    expect(() => project(new Space(scale(square(2), 1000)), field)).toThrow(
      "(1000, 1000) is outside the mesh, by 1410",
    );
    const wide = new Space(rectangle({ size: [2, 1], cells: [4, 2] }), { family: "discontinuous", order: 1 });
    expect(distance(interpolate(wide, field, { outside: 7 }), "(x < 1) * (1 + x) + (x > 1) * 7")).toBeLessThan(1e-13);
    expect(() => interpolate(wide, field, { outside: [1, 2] })).toThrow('"outside" must be a finite number');
  });

  test("the part that a field does not live on is outside it", () => {
    const mesh = interval({ size: 2, cells: 2 });
    const field = Field.fromCells(mesh, [3, Number.NaN]);
    expect(() => interpolate(new Space(refine(mesh), CONSTANT), field)).toThrow("that the field lives on");
    for (const carry of [interpolate, project])
      expect(carry(new Space(mesh, CONSTANT), field, { outside: 5 }).at(1.5)).toBeCloseTo(5, 13);
  });

  test("an equation refuses a coefficient of another mesh, with the remedy", () => {
    const conductivity = interpolate(new Space(square(1)), 1);
    const problem = { mesh: square(2), materials: [{ conductivity }], conditions: [{ on: "xmin", temperature: 0 }] };
    expect(() => solveHeat(problem)).toThrow("Bring it over with interpolate or project.");
  });

  test("parameters that are not used may be of any mesh", () => {
    const space = new Space(square(2));
    const parameters = { a: interpolate(space, "x"), b: interpolate(new Space(square(3)), "y") };
    expect(distance(interpolate(space, parseForm("2 * a", parameters)), "2 * x")).toBeLessThan(1e-14);
    expect(distance(interpolate(space, parseForm("2 * b", parameters)), "2 * y")).toBeLessThan(1e-14);
    expect(() => interpolate(space, parseForm("a + b", parameters))).toThrow("another mesh");
  });
});

describe("projection", () => {
  test("that of x² on the linear functions of the unit interval is x − 1/6", () => {
    const space = new Space(interval({ size: 1, cells: 1 }));
    const other = interpolate(new Space(interval({ size: 1, cells: 3 }), { order: 2 }), "x^2");
    for (const quantity of ["x^2", other, form`1 * ${other}`])
      expect(distance(project(space, quantity), "x - 1/6")).toBeLessThan(1e-14);
  });

  test("cell data is weighted by the overlaps", () => {
    const data = Field.fromCells(interval({ size: 1, cells: 3 }), [3, 6, 12]);
    const halves = project(new Space(interval({ size: 1, cells: 2 }), CONSTANT), data).cellValues();
    expect(halves[0]).toBeCloseTo(4, 13);
    expect(halves[1]).toBeCloseTo(10, 13);
  });

  test.each([
    ["triangle3", "triangle3", 0.06],
    ["quadrilateral4", "triangle6", 0],
    ["triangle6", "quadrilateral9", 0],
    ["tetrahedron4", "tetrahedron4", 0.06],
    ["quadrilateral9", "quadrilateral4", 0],
    ["hexahedron8", "hexahedron8", 0],
    ["hexahedron8", "wedge6", 0],
    ["tetrahedron10", "hexahedron8", 0],
  ])("from %s to %s it conserves the integral and the first moment", (from, to, bend) => {
    const source = bentCube(from, 3, bend);
    const space = new Space(bentCube(to, 2, bend));
    const moment = (field) => integrate(field.space.mesh, form`x * ${field} * dx`);
    const byCell = Field.fromCells(source, scrambled(source.cellCount));
    const byNode = Field.fromNodes(source, scrambled(source.nodeCount));
    for (const field of [byCell, byNode]) {
      const projected = project(space, field);
      expect(total(projected)).toBeCloseTo(total(field), 11);
      if (source.dimension === 2 || from === to) expect(moment(projected)).toBeCloseTo(moment(field), 11);
    }
  });

  test("a source inside the target keeps its integral, and the rest gets the value for outside", () => {
    const source = translate(rotate(square(3), { angle: 30 }), [1, 0.3]);
    const field = Field.fromCells(source, scrambled(source.cellCount));
    const space = new Space(scale(square(5), 2));
    expect(total(project(space, field, { outside: 2 }))).toBeCloseTo(total(field) + 2 * (4 - 1), 11);
  });

  test.each([
    [{ family: "lagrange", order: 3 }, "x^3 - y"],
    [{ family: "discontinuous", order: 2, components: 2 }, "[x * y, 1 - y^2]"],
    [{ family: "mini" }, "1 + x - y"],
    [{ family: "crouzeix-raviart" }, "1 + x - y"],
    [{ family: "raviart-thomas" }, "[1 + x, 2 + y]"],
    [{ family: "nedelec" }, "[1 - y, 2 + x]"],
  ])("%o keeps what it holds, and its error is orthogonal to it", (options, exact) => {
    const source = bentCube("triangle3", 3);
    const space = new Space(bentCube("triangle3", 2), options);
    const held = project(new Space(source, options), exact);
    for (const carry of [interpolate, project]) expect(distance(carry(space, held), exact)).toBeLessThan(1e-12);

    const { width } = space.field();
    const rough = Field.fromCells(source, scrambled(width * source.cellCount));
    const weighted = (field) => integrate(field.space.mesh, parseForm(`inner(f, ${exact}) * dx`, { f: field }));
    expect(weighted(project(space, rough))).toBeCloseTo(weighted(rough), 11);
  });

  test("on curved cells it keeps a linear function, by overlaps or by a rule", () => {
    const field = interpolate(new Space(disc(0.5, 2)), "x + 2 * y");
    for (const options of [{}, { degree: 3 }])
      expect(distance(project(new Space(disc(0.3, 2)), field, options), "x + 2 * y")).toBeLessThan(1e-12);
  });

  test("one of several fields is made, on its own part", () => {
    const space = new Space(square(2), { fields: { u: { components: 2 }, p: { on: (x) => x < 0.5 } } });
    for (const quantity of ["x^2", interpolate(new Space(square(3), { order: 2 }), "x^2")])
      expect(total(project(space, quantity, { field: "p" }))).toBeCloseTo(1 / 24, 13);
    expect(() => project(space, "x", { field: "u" })).toThrow('"u" needs');
  });
});

describe("cells of several dimensions and orders", () => {
  /** A square, with a rib along its top that goes on beyond it. */
  const ribbed = (cells) => {
    const rib = translate(interval({ size: 2, cells: 2 * cells }), [0, 1]).addGroup("rib", () => true);
    return merge([square(cells), rib]).including();
  };
  const onRib = (field) => integrate(field.space.mesh, form`${field} * dx("rib")`);

  test("a rib is read in the source's rib, and else in the cells that it lies on", () => {
    const source = ribbed(2);
    const byCell = Field.fromCells(
      source,
      Array.from(source.cells(), (cell) => source.cellDimension(cell)),
    );
    const byNode = Field.fromNodes(source, source.coordinates);
    for (const carry of [interpolate, project]) {
      const dimension = carry(new Space(ribbed(3), CONSTANT), byCell);
      expectClose([total(dimension), onRib(dimension)], [2, 2]);
      const position = carry(new Space(ribbed(3), { components: 2 }), byNode);
      expectClose(onRib(position), [2, 2]);
      expectClose(onRib(carry(new Space(ribbed(3)), form`${byNode}[0]`)), 2);
      const wide = interpolate(new Space(scale(square(2), 2)), "x");
      expectClose(onRib(carry(new Space(ribbed(3)), wide)), 2);
    }
  });

  test("a lone point is read at its own place", () => {
    const withPoint = () =>
      new Mesh({ coordinates: [[0], [1], [5]], cells: { line2: [0, 1], point1: [2] } }).including();
    for (const carry of [interpolate, project]) {
      expectClose(carry(new Space(withPoint()), Field.fromNodes(withPoint(), [1, 2, 3])).nodeValues(), [1, 2, 3]);
      expectClose(carry(new Space(withPoint(), CONSTANT), Field.fromCells(withPoint(), [4, 5])).cellValues(), [4, 5]);
    }
  });

  test("values by node are linear in a first-order cell beside a second-order one", () => {
    const mesh = new Mesh({ coordinates: [[0], [1], [2], [1.5]], cells: { line2: [0, 1], line3: [1, 2, 3] } });
    const field = Field.fromNodes(mesh, [0, 1, 4, 2.25]);
    expectClose([field.at(0.25), field.at(1.25)], [0.25, 1.5625]);
  });
});
