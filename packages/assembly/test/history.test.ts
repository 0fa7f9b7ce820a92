import { InputError } from "@ritzfem/base";
import { Field, Space } from "@ritzfem/dof";
import { parseForm } from "@ritzfem/forms";
import { EvolvingField } from "@ritzfem/forms/internal";
import { Mesh, Region } from "@ritzfem/mesh";
import { box, interval, rectangle } from "@ritzfem/meshing";
import { solveNonlinear } from "@ritzfem/solvers";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { Dirichlet } from "../src/dirichlet.ts";
import { evaluate, integrate } from "../src/evaluate.ts";
import { History } from "../src/history/history.ts";
import { Residual } from "../src/residual.ts";
import { interpolate } from "../src/transfer/interpolation.ts";

const TENSOR = [3, 3];
const EQUILIBRIUM = "inner(stress, sym(grad(v))) * dx";
const SOLID = {
  mu: 80e9,
  bulk: 170e9,
  yield: 250e6,
  H: 2e9,
  strain: "sym(grad(u))",
  s: "2 * mu * dev(strain - previous(plastic))",
  q: "sqrt(1.5 * inner(s, s))",
  dp: "p - previous(p)",
  excess: "q - yield - H * previous(p)",
  stress: "bulk * tr(strain) * I + 2 * mu * dev(strain - plastic)",
};
const FLOW = { components: TENSOR, update: "previous(plastic) + 1.5 * dp * s / q" };
const RETURN = { update: "previous(p) + max(0, excess / (3 * mu + H))" };
const RADIAL = { p: RETURN, plastic: FLOW };

const cube = box({ size: [1, 1, 1], cells: [3, 1, 1] });
const solid = new Space(cube, { components: 3 });
const bar = new Space(interval({ size: 1, cells: 3 }));
/** Some points yield under these, and others do not. */
const bent = interpolate(solid, "2e-3 * [x^3, x^2 * z, -x^2 * y * z]").values;
const twisted = interpolate(solid, "3e-3 * [x^3 * y, x^2 * z, x * z / 5]").values;

function model(space, variables, text, parameters = {}, options = {}) {
  const history = new History(space, variables, { parameters, ...options });
  return { history, residual: new Residual(space, parseForm(text, parameters), { history }) };
}

function expectTangent(residual, state, step) {
  const direction = state.values.map((_, at) => Math.sin(7 * at + 1));
  const [after, before] = [step, -step].map((by) =>
    residual.vector({ ...state, values: state.values.map((value, at) => value + by * direction[at]) }),
  );
  const slope = after.map((value, at) => (value - before[at]) / (2 * step));
  expectClose(residual.jacobian(state).multiply(direction), slope, 1e-7);
}

/** The new value of scalar variables on a bar where u is 1. */
function solved(variables) {
  return new History(bar, variables).advance({ values: new Float64Array(bar.dofCount).fill(1) });
}

describe("von Mises plasticity", () => {
  const reference = model(solid, RADIAL, EQUILIBRIUM, SOLID);
  const state = { values: twisted, history: reference.history.advance({ values: bent }) };
  const elastic = new Residual(solid, parseForm(EQUILIBRIUM, { ...SOLID, plastic: "0 * I" }));
  const implicit = { deviator: "dev(stress)", mises: "sqrt(1.5) * norm(deviator)" };

  test("the state is partly plastic, and the tangent symmetric", () => {
    const p = state.history.filter((_, at) => at % 10 === 0);
    expect([p.length, p.includes(0), p.some((value) => value > 0)]).toEqual([24, true, true]);
    expect(reference.residual).toMatchObject({ linear: false, unsteadyJacobian: true, usesHistory: true });
    expect(reference.residual.jacobian(state).mirrored).toBe(true);
  });

  test.each([
    ["max and a quotient", RADIAL],
    [
      "a unit normal",
      { p: RETURN, plastic: { ...FLOW, update: "previous(plastic) + sqrt(1.5) * dp * (s / norm(s))" } },
    ],
    ["a reciprocal", { p: RETURN, plastic: { ...FLOW, update: "previous(plastic) + 1.5 * dp * q^-1 * s" } }],
    ["a rate", { p: RETURN, plastic: { ...FLOW, update: "previous(plastic) + timeStep * dt(p) / q * 1.5 * s" } }],
    ["a potential", { p: RETURN, plastic: { ...FLOW, update: "previous(plastic) + dp * diff(q, s)" } }],
    ["if", { p: { update: "previous(p) + if(excess > 0, excess / (3 * mu + H), 0)" }, plastic: FLOW }],
    [
      "a scaled stress",
      {
        p: { update: "previous(p) + sqrt(2 / 3) * norm(plastic - previous(plastic))" },
        plastic: {
          ...FLOW,
          update: "previous(plastic) + max(0, 1 - (yield + H * previous(p)) / q) * s / (2 * mu + H / 1.5)",
        },
      },
    ],
    ["a linear residual", { p: { residual: "if(excess > 0, q - 3 * mu * dp - yield - H * p, dp)" }, plastic: FLOW }],
    ["a complementarity condition", { p: { residual: "min(dp, yield + H * p + 3 * mu * dp - q)" }, plastic: FLOW }],
    ["a residual that uses an update", { p: { residual: "if(excess > 0, mises - yield - H * p, dp)" }, plastic: FLOW }],
    [
      "ten coupled unknowns",
      {
        p: { residual: "if(excess > 0, mises - yield - H * p, dp)" },
        plastic: { components: TENSOR, residual: "plastic - previous(plastic) - 1.5 * dp * deviator / mises" },
      },
    ],
  ])("written with %s", (_, variables) => {
    const { history, residual } = model(solid, variables, EQUILIBRIUM, { ...SOLID, ...implicit });
    const rest = { values: new Float64Array(solid.dofCount) };
    expect(residual.vector(rest).every((value) => value === 0)).toBe(true);
    expect(history.advance(rest).every((value) => value === 0)).toBe(true);
    expectClose(residual.jacobian(rest).toRows(), elastic.jacobian(rest).toRows(), 1e-13);
    expectClose(history.advance(state), reference.history.advance(state), 1e-12);
    expectClose(residual.vector(state), reference.residual.vector(state), 1e-12);
    expectClose(residual.jacobian(state).toRows(), reference.residual.jacobian(state).toRows(), 1e-11);
    expectTangent(residual, state, 1e-9);
    // Each increment starts on the yield surface, where only rounding is left of the residual.
    const committed = history.advance(state);
    expectClose(history.advance({ ...state, history: committed }), committed, 1e-12);
  });

  const VOCE = { ...SOLID, hardened: "yield + 200e6 * (1 - exp(-400 * p))", old: "previous(hardened)" };
  const voce = { p: { residual: "if(q > old, q - 3 * mu * dp - hardened, dp)" }, plastic: FLOW };

  test("Voce hardening in cyclic shear follows a scalar return map", () => {
    const history = new History(solid, voce, { parameters: VOCE });
    const strength = (p) => 250e6 + 200e6 * (1 - Math.exp(-400 * p));
    let committed = history.initial();
    let p = 0;
    let slip = 0;
    for (const shear of [0, 1e-3, 5e-3, 6e-3, 4e-3, -8e-3, 0.05]) {
      const trial = 80e9 * (shear - slip);
      let low = 0;
      for (let gap = 1; gap > 1e-19; gap /= 2)
        if (Math.sqrt(3) * Math.abs(trial) - 240e9 * (low + gap) > strength(p + low + gap)) low += gap;
      p += low;
      slip += Math.sqrt(3) * low * Math.sign(trial);
      const u = interpolate(solid, `[${shear} * y, 0, 0]`);
      const before = committed.slice();
      const next = history.advance({ values: u.values, history: committed });
      expect(committed).toEqual(before);
      const names = { ...VOCE, u, ...history.fields(next, committed) };
      const at = (text) => evaluate(cube, parseForm(text, names), [0.1, 0.2, 0.3]);
      expectClose(at("p"), p, 1e-12);
      expectClose(at("stress[0, 1]"), 80e9 * (shear - slip), 1e-11);
      expectClose(at("((1 - 3 * mu * dp / q) * s)[0, 1]"), 80e9 * (shear - slip), 1e-11);
      committed = next;
    }
  });

  test("Newton's method converges quadratically in a bent cantilever", () => {
    const space = new Space(box({ size: [4, 1, 1], cells: [5, 3, 1] }), { components: 3 });
    const { history, residual } = model(space, voce, `${EQUILIBRIUM} - 40e6 * t * v[1] * ds("xmax")`, VOCE);
    const wall = new Dirichlet(space).fix("xmin", [0, 0, 0]);
    let values = new Float64Array(space.dofCount);
    let committed = history.initial();
    for (const time of [0.8, 1]) {
      const at = (x) => ({ values: x, history: committed, time });
      const problem = {
        residual: (x) => residual.vector(at(x)).map((value, dof) => (wall.dofs.includes(dof) ? 0 : value)),
        jacobian: (x) => {
          const matrix = residual.jacobian(at(x));
          wall.apply(matrix);
          return matrix;
        },
      };
      const { x, corrections } = solveNonlinear(problem, values, { reuse: 0, tolerance: 1e-13 });
      const near = corrections.findIndex((size) => size < 2e-3);
      expect(near).toBeGreaterThan(1);
      for (let k = near + 1; k < corrections.length - 1; k++)
        expect(corrections[k]).toBeLessThan(10 * corrections[k - 1] ** 2 + 1e-14);
      expect(corrections.length - near).toBeLessThanOrEqual(4);
      values = x;
      committed = history.advance(at(x));
    }
  });
});

describe("local residuals", () => {
  test.each([
    ["atan(a - 30)", 0, 30],
    ["sinh(a) - 1e6", 0, Math.asinh(1e6)],
    ["log(a) + 20", 1, Math.exp(-20)],
    ["a^0.1 + a - 0.1 - 1e-10", 0, 1e-10],
    ["a - 1e30 * (1 - a)^10 - 0.999 + 1", 0, 0.999],
    ["1e-40 * ((1e25 * a)^3 - 8)", 1e-25, 2e-25],
    ["1e40 * ((a / 1e25)^3 - 8)", 1e25, 2e25],
    ["sin(a)", 0.5, 0],
    ["a^2", 0, 0],
  ])("%s is solved from %d", (residual, initial, expected) => {
    expectClose(solved({ a: { residual, initial } })[2], expected, 1e-12);
  });

  test("a coupled system with zeros on its diagonal, and one that follows it", () => {
    const variables = {
      c: { residual: "c^3 + c - a - 3 * b" },
      a: { initial: 1, residual: "b^2 + (a - 1)^2 * (a - 4)^2 / 1e3 - 4 * u" },
      b: { initial: 1, residual: "a * u - b^2 + sin(b - 2) * (b - 1)" },
    };
    expectClose(solved(variables).subarray(0, 3), [2, 4, 2], 1e-14);
    const { residual } = model(bar, variables, "(a * b + c) * v * dx");
    expectTangent(residual, { values: Float64Array.of(1, 1.1, 0.9, 1.2) }, 1e-6);
  });

  test("a failure names the variable and the cell, even if only a comparison uses it", () => {
    const variables = { a: { initial: 1, residual: "a^2 - if(x > 0.7, -u, u)" } };
    const { history, residual } = model(bar, variables, "if(a > 0, u, 0) * v * dx");
    const state = { values: new Float64Array(bar.dofCount).fill(2) };
    const failure = { reason: "no-convergence", message: expect.stringMatching(/"a" did not converge in cell 2/) };
    for (const run of [() => history.advance(state), () => residual.vector(state), () => residual.jacobian(state)])
      expect(run).toThrow(expect.objectContaining(failure));
  });

  test("a law that has no value at a state is an error in the input, as in any form", () => {
    for (const a of [{ residual: "a^3 + a - log(u - 2)" }, { update: "log(u - 2)" }]) {
      expect(() => solved({ a })).toThrow(InputError);
      expect(() => solved({ a })).toThrow(/gives NaN.*log\(u - 2\)/s);
    }
  });
});

describe("a standard linear solid", () => {
  const parameters = { strain: "grad(u)[0]", tau: 2, stress: "strain + 3 * (strain - viscous)" };

  test.each([
    [{ update: "strain + (previous(viscous) - strain) * exp(-timeStep / tau)" }, Math.exp(-0.25)],
    [{ residual: "tau * dt(viscous) + viscous - strain" }, 1 / 1.25],
  ])("relaxes by %o, and stays linear", (viscous, decay) => {
    const { history, residual } = model(bar, { viscous }, "stress * grad(v)[0] * dx", parameters);
    expect(residual.linear).toBe(true);
    const state = { values: interpolate(bar, "x").values, timeStep: 0.5, history: history.initial() };
    for (let step = 1; step < 5; step++) {
      expectClose(residual.vector(state)[bar.dofs("xmax")[0]], 1 + 3 * decay ** step, 1e-14);
      state.history = history.advance(state);
    }
    expectTangent(residual, state, 1e-3);
  });

  test("the Jacobian is unsteady only if it has committed history in it", () => {
    const flags = (text) => model(bar, { a: { update: "previous(a) + u" } }, text).residual;
    expect(flags("a * v * dx")).toMatchObject({ linear: true, unsteadyJacobian: false });
    expect(flags("previous(a) * u * v * dx")).toMatchObject({ linear: true, unsteadyJacobian: true });
    expect(flags("u * v * dx").usesHistory).toBe(false);
  });

  test("a field that changes with the time is read at that time, and so is its previous value", () => {
    const values = new Float64Array(bar.dofCount);
    const earlier = values.slice();
    const previous = () => new EvolvingField(bar, earlier, "u", {}, (time) => earlier.fill((time - 0.5) ** 2));
    const T = new EvolvingField(bar, values, "u", { previous }, (time) => values.fill(time * time));
    const history = new History(bar, { a: { update: "T - previous(T)" } }, { parameters: { T } });
    expectClose(history.advance({ values: values.slice(), time: 3, timeStep: 0.5 }), [2.75, 2.75, 2.75]);
  });

  test("an update may use rates, previous values, the time and other fields", () => {
    const space = new Space(bar.mesh, { fields: { u: { test: "v" }, T: { on: (x) => x < 0.4 } } });
    const a = { update: "dt(u) + 10 * previous(grad(u))[0] + 100 * t + T" };
    const { history, residual } = model(space, { a }, "a * v * dx");
    const ones = new Float64Array(space.dofCount).fill(1);
    const previous = ones.map((_, dof) => space.locate(dof).position[0]);
    // The rate is the change over the increment, 1 - x in half a unit of time, whatever rates the state has.
    const advanced = history.advance({ values: ones, rates: ones, previous, time: 2, timeStep: 0.5 });
    expectClose(advanced, [211 + 5 / 3, 210 + 1, 210 + 1 / 3]);
    expect(residual.orders).toEqual([0, 0]);
  });
});

describe("quadrature", () => {
  const mixed = new Mesh({
    coordinates: [0, 0, 1, 0, 2, 0, 0, 1, 1.3, 1.2, 2, 1, 3, 0],
    cells: { triangle3: [1, 2, 5, 1, 5, 4, 2, 6, 5], quadrilateral4: [0, 1, 4, 3] },
  });
  const plane = new Space(mixed);
  const values = interpolate(plane, "1 + x * y").values;
  const kept = { a: { initial: "x + y^2", update: "previous(a)" } };

  test("the rule is that of the stiffness, the space's choice or the option", () => {
    const count = (space, degree) => new History(space, kept, { degree }).initial().length;
    const chosen = new Space(mixed, { quadrature: [{ on: (x) => x > 1.9, degree: 2 }] });
    expect([count(plane), count(new Space(mixed, { order: 2 })), count(chosen), count(plane, 2)]).toEqual([
      7, 18, 9, 13,
    ]);
  });

  test.each([
    ["(dot((1 + a) * grad(u), grad(v)) + u * v - x^3 * v) * dx", "dot((1 + a) * grad(u), grad(v))", "(u - x^3) * v"],
    ["a * v * dx * 2 + u * v * dx * 2", "2 * a * v", "2 * u * v"],
    ["2 * (dt(u) - a + x^3) * v * dx", "-2 * a * v", "2 * (dt(u) + x^3) * v"],
    ["(u - a) * v * dx", "(u - a) * v", "0 * v"],
    ["(1 - a) * u * v * dx", "(1 - a) * u * v", "0 * v"],
    ["dot([a, u^3], grad(v)) * dx", "dot([a, u^3], grad(v))", "0 * v"],
  ])("in %s, only the terms with history are taken at its points", (text, atPoints, exact) => {
    const { residual } = model(plane, kept, text, {}, { degree: 1 });
    const apart = parseForm(`${atPoints} * dx(degree = 1) + ${exact} * dx`, { a: "x + y^2" });
    const state = { values, rates: values.toReversed() };
    expectClose(residual.vector(state), new Residual(plane, apart).vector(state), 1e-13);
  });

  test("a variable is zero outside its cells, where its parameters need no value", () => {
    const mesh = rectangle({ size: [3, 1], cells: [3, 1] }).addGroup("soft", (x) => x > 0.9);
    const space = new Space(mesh);
    const variables = { a: { on: "soft", initial: 1, residual: "a^3 - k * u" }, b: { update: "a + 1" } };
    const { history, residual } = model(space, variables, "b * v * dx", { k: { soft: 8 } });
    const state = { values: new Float64Array(space.dofCount).fill(1) };
    const fields = history.fields(history.advance(state), history.initial(), 0.5);
    expectClose(integrate(mesh, parseForm("[a, b, previous(a), dt(b)] * dx", fields)), [4, 7, 2, 14]);
    expectClose(
      residual.vector(state).reduce((a, b) => a + b),
      7,
    );
    expectTangent(residual, state, 1e-6);
  });

  test("lines and points beside the main cells have history too", () => {
    const mesh = rectangle({ size: [2, 1], cells: [2, 1] }).addGroup("tip", new Region({ nodes: [0] }));
    const space = new Space(mesh.including(["ymax", "tip"]));
    const variables = { a: { initial: "1 + x", residual: "a^3 - previous(a)^3 * u" }, b: { on: "ymax", update: "a" } };
    const text = '(a + b) * v * dx + (a + b) * v * dx("ymax") + (a + b) * v * dx("tip")';
    const { history, residual } = model(space, variables, text);
    const state = { values: new Float64Array(space.dofCount).fill(8) };
    const total = residual.vector(state).reduce((a, b) => a + b);
    expectClose(total, 8 + 16 + 2);
    expectTangent(residual, state, 1e-5);
    const fields = history.fields(history.advance(state), history.initial());
    for (const [measure, size] of [
      ["dx", 4],
      ['dx("ymax")', 4],
      ['dx("tip")', 1],
    ])
      expectClose(integrate(mesh, parseForm(`[a, previous(a)] * ${measure}`, fields)), [2 * size, size]);
    expectClose(evaluate(mesh, parseForm("[a, previous(a), b]", fields), [0.5, 0.5]), [3, 1.5, 0]);
  });

  const curved = new Mesh({
    coordinates: [0, 0, 1, 0, 0, 1, 0.5, -0.1, 0.6, 0.6, 0, 0.5],
    cells: { triangle6: [0, 1, 2, 3, 4, 5] },
  });
  const pyramid = new Mesh({
    coordinates: [0, 0, 0, 1, 0, 0, 1, 2, 0, 0, 1, 0, 0, 0, 1],
    cells: { pyramid5: [0, 1, 2, 3, 4] },
  });
  test.each([
    ["mixed cells", mixed, undefined],
    ["mixed cells", mixed, 5],
    ["a curved cell", curved, 5],
    ["a pyramid", pyramid, undefined],
    ["a cube", cube, undefined],
  ])("fields on %s, with the degree %s, keep the integral", (_, mesh, degree) => {
    const space = new Space(mesh);
    const variables = { a: { components: 2, initial: "[exp(2 * x + y), 1 + x]", update: "previous(a)" } };
    const { history, residual } = model(space, variables, "a[0] * v * dx", {}, { degree });
    const { a } = history.fields(history.initial());
    expect(a).toBeInstanceOf(Field);
    const total = residual.vector({ values: new Float64Array(space.dofCount) }).reduce((sum, value) => sum + value);
    expectClose(integrate(mesh, parseForm("a[0] * dx", { a })), total, 1e-12);
    expectClose(a.at([0.2, 0.2, 0.2].slice(0, mesh.dimension))[1], 1.2, 1e-12);
  });
});

describe("refusals", () => {
  const a = { update: "previous(a) + u" };
  test.each([
    [{ a }, "a * v * ds", /"a" exists only at the quadrature points of cells.*under ds/],
    [{ a }, "previous(a) * jump(v) * dS", /under dS/],
    [{ a }, "grad(a)[0] * v * dx", /no derivative in space/],
    [{ a }, "a * v * dx(degree = 4)", /"a" is kept at other points than those of degree 4/],
    [{ a }, "dt(dt(a)) * v * dx", /only a first one/],
    [{ a }, "previous(previous(a)) * v * dx", /previous value/],
    [{ a: { update: "a + u" } }, "v * dx", /"a" uses its own new value. Write previous\(a\)/],
    [{ a: { update: "b" }, b: { update: "a" } }, "v * dx", /"a", "b" use each other/],
    [{ a: { residual: "previous(a) - u" } }, "v * dx", /residual of "a" does not determine/],
    [{ a: {} }, "v * dx", /either an update or a residual/],
    [{ a: { ...a, residual: "a" } }, "v * dx", /either an update or a residual/],
    [{ a: { update: "[u, u]" } }, "v * dx", /update of "a" is a vector of 2.*is a number/],
    [{ a: { update: "v" } }, "v * dx", /cannot have a test function/],
    [{ a: { update: "u * dx" } }, "v * dx", /cannot have dx/],
    [{ a: { update: "jump(u)" } }, "v * dx", /cannot use jump/],
    [{ a: { ...a, initial: "u" } }, "v * dx", /initial value of "a" cannot depend/],
    [{ a: { ...a, components: 1.5 } }, "v * dx", /whole number of components/],
    [{ a: { ...a, on: "xmin" } }, "v * dx", /has no cells/],
    [{ a: { ...a, inital: 1 } }, "v * dx", /inital/],
    [{ u: a }, "v * dx", /"u" is a field/],
    [{ k: a }, "v * dx", /"k" is a parameter/],
    [{ x: a }, "v * dx", /"x" is built in/],
    [{ "a b": a }, "v * dx", /cannot name/],
  ])("%o in %s", (variables, text, message) => {
    expect(() => model(bar, variables, text, { k: 1 })).toThrow(message);
  });

  test("values of another length, and a history of another space", () => {
    const { history, residual } = model(bar, { a }, "a * v * dx");
    const state = { values: new Float64Array(bar.dofCount), history: new Float64Array(2) };
    expect(() => residual.vector(state)).toThrow(/has 3 values at its points, but 2/);
    expect(() => new Residual(new Space(bar.mesh), parseForm("v * dx"), { history })).toThrow(/another space/);
  });
});
