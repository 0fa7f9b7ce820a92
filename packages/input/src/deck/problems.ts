// Turns a structure under some loads into the steps of a model. Values that differ from node to node, or
// from cell to cell, go in as fields, so that there are few conditions however long the deck.

import type { Analysis, Problem, ProblemConstraint, Solution } from "@ritzfem/analysis";
import { Model } from "@ritzfem/analysis";
import type { Given } from "@ritzfem/analysis/internal";
import { placed } from "@ritzfem/analysis/internal";
import { inspect, valuesInCells } from "@ritzfem/assembly/internal";
import { type Family, Field, Space, type Value } from "@ritzfem/dof";
import { elementOn } from "@ritzfem/dof/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form, Piecewise } from "@ritzfem/forms/internal";
import { quadrature, Region } from "@ritzfem/mesh";
import { cellOfSide, localSide } from "@ritzfem/mesh/internal";
import type { ElasticCondition, HeatCondition } from "@ritzfem/physics";
import { elasticity, heat, twoNodeTruss, UNIT } from "@ritzfem/physics/internal";
import type { Load, Loads } from "./loads.ts";
import { keyOf, partsOf, type Structure, TEMPERATURE, type Tie } from "./structure.ts";
import { refuse } from "./support.ts";

type Numbers = ReadonlyMap<number, number>;

/** What surrounds the solves, and how many there will be of heat and of the solid. */
export interface Common extends Pick<Problem, "solver" | "onProgress" | "onWarning" | "onCheckpoint" | "resume"> {
  readonly solves: { readonly heat: number; readonly solid: number };
  /** What a checkpoint knows the deck by. */
  readonly given: Given;
}

/** A solution, and its thermal strain in the axes of the whole. */
export interface Solved {
  readonly solution: Solution<Value>;
  readonly thermalStrain?: Quantity;
}

export class Problems {
  private readonly structure: Structure;
  private readonly spaces = new Map<string, Space>();

  private readonly model: Model<Value>;
  private readonly solves: Common["solves"];

  constructor(structure: Structure, { solves, given, ...common }: Common) {
    this.structure = structure;
    this.solves = solves;
    const isTruss = structure.model === "truss";
    const physics = {
      heat: solves.heat > 0 ? {} : undefined,
      solid: solves.solid > 0 ? (isTruss ? { dimension: 3 } : { model: structure.model }) : undefined,
    };
    const problem = { ...this.basics, ...common, physics };
    this.model = new Model(problem, { given, registry: { heat, solid: isTruss ? twoNodeTruss : elasticity } });
  }

  /** `start` has the temperatures, by the numbers of nodes, that an iteration begins from. */
  heat(loads: Loads, start: Numbers): Solved {
    const { mesh, model, sections, constants } = this.structure;
    const radiates = [...loads.radiation.values()][0];
    if (radiates && Object.keys(constants).length < 2)
      throw radiates.row.error("Radiation needs *PHYSICAL CONSTANTS with ABSOLUTE ZERO and STEFAN BOLTZMANN.");
    const { fixed, constraints } = this.supports(loads, true);
    const axes = [0, 1, 2].slice(0, mesh.coordinateDimension);
    const materials = sections.map(({ card, on, material, orientation }) => {
      const k = material.conductivity(form`T`, orientation?.frame);
      const plain = inspect(mesh, material.conductivity(form`0`, undefined)).shape.length === 0;
      return placed(
        { on, conductivity: plain ? k : axes.map((i) => axes.map((j) => form`${k}[${i}, ${j}]`)) },
        card.place,
      );
    });
    const conditions: HeatCondition[] = [
      ...this.atNodes(fixed[TEMPERATURE], (temperature) => ({ temperature })),
      ...this.atNodes(this.vectorsOf(loads.power)[TEMPERATURE], (power) => ({ power })),
      ...this.onSides(loads.flux, (flux) => ({ flux })),
      ...this.onSides(loads.film, (coefficient, ambient) => ({ convection: { coefficient, ambient } })),
      ...this.onSides(loads.radiation, (emissivity, ambient) => ({ radiation: { emissivity, ambient } })),
    ];
    const sources = new Map(Array.from(loads.source, ([cell, { value }]) => [cell as number, value]));
    if (sources.size > 0)
      conditions.push({ on: new Region({ cells: [...sources.keys()] }), source: this.byCell(sources) });
    const section = model === "axisymmetric" ? { model } : { thickness: this.thickness };
    const initial = radiates ? undefined : { T: this.byNode(this.onMesh(start)) };
    const problem = { ...section, ...constants, materials, conditions, constraints, initial };
    return { solution: this.model.restate("heat", problem, this.solves.heat) };
  }

  /** `temperatures` are by the numbers of nodes. */
  solid(loads: Loads, temperatures: Numbers, analysis: Analysis | undefined): Solved {
    const { mesh, model, sections, initial, components } = this.structure;
    const { fixed, constraints } = this.supports(loads, false);
    const [cold, warm] = [initial, temperatures].map((values) => this.temperature(this.onMesh(values)));
    const warmed = [...temperatures].some(([label, value]) => value !== (initial.get(label) ?? 0));
    const bodies = [...loads.body.values()].filter(({ value }) => value !== 0);
    const heavy = new Set(bodies.flatMap(({ body }) => (body?.kind === "force" ? [] : (body?.cells ?? []))));
    const materials = sections.map(({ on, material, orientation }) => {
      const density = analysis?.modes || on.cells.some((cell) => heavy.has(cell)) ? material.density(warm) : undefined;
      const expansion = warmed ? material.thermalStrain(cold, warm) : undefined;
      return placed(
        {
          on,
          ...material.elastic(warm),
          density: density ?? (heavy.size > 0 ? 0 : undefined),
          expansion,
          axes: orientation && form`[${orientation.frame}[0], ${orientation.frame}[1]]`,
        },
        material.card.place,
      );
    });
    const forces = this.vectorsOf(loads.force).slice(0, components);
    const loaded = new Region({ nodes: forces.flatMap((values) => [...values.keys()]) });
    const conditions: ElasticCondition[] = [
      ...fixed
        .slice(0, components)
        .flatMap((values, axis) => this.atNodes(values, (value) => ({ displacement: { ["xyz"[axis]]: value } }))),
      ...(loaded.nodes.length > 0
        ? [{ on: loaded, force: forces.map((values) => this.byNode(values, loaded.nodes.length)) }]
        : []),
      ...this.onSides(loads.pressure, (pressure) => ({ pressure })),
      ...this.onBodies(bodies),
    ];
    const warming = materials.some(({ expansion }) => expansion !== undefined) ? 1 : undefined;
    const solve = (own: object): Solution<Value> =>
      this.model.restate("solid", { analysis, constraints, ...{ warming, ...own } }, this.solves.solid);
    const thermalStrain = new Piecewise(
      materials.map(({ on, expansion = form`0` }, at) => {
        const R = sections[at].orientation?.frame ?? UNIT;
        return [
          on,
          inspect(mesh, expansion).shape.length === 0
            ? form`${expansion} * ${UNIT}`
            : form`transpose(${R}) * ${expansion} * ${R}`,
        ];
      }),
    );
    if (model !== "truss")
      return {
        thermalStrain,
        solution: solve({ thickness: this.thickness, materials, conditions }),
      };
    const bars = materials.map(({ on, young, density, expansion }, at) =>
      placed(
        {
          on,
          young: young ?? refuse([["T3D2 of a material that is not isotropic", sections[at].card]]),
          density,
          expansion,
          area: sections[at].size,
        },
        sections[at].card.place,
      ),
    );
    const lineLoads = conditions.map(({ bodyForce, ...rest }) =>
      bodyForce ? { ...rest, lineLoad: form`${this.thickness as Quantity} * ${bodyForce}` } : rest,
    );
    // A flat truss with no load across it stays in its plane.
    const { min, max } = mesh.bounds();
    const near = 1e-12 * mesh.measure();
    const level = [0, 1, 2].filter(
      (axis) =>
        !(max[axis] - min[axis] > near) &&
        [...forces[axis].values()].every((force) => force === 0) &&
        !bodies.some(({ body }) => body?.given[axis]) &&
        [...fixed[axis].values()].every((value) => value === 0) &&
        constraints.length === 0,
    );
    const flat = level.map((axis) => ({ displacement: { ["xyz"[axis]]: 0 } }));
    return {
      thermalStrain,
      solution: solve({
        materials: bars,
        conditions: [...flat, ...lineLoads],
      }),
    };
  }

  private get basics(): Pick<Problem, "mesh" | "order" | "quadrature"> {
    const { mesh, kinds } = this.structure;
    return {
      mesh,
      order: mesh.order,
      quadrature: Array.from(kinds, ([{ degree, sideDegree }, on]) => ({ on, degree, sideDegree })),
    };
  }

  private get thickness(): Quantity | undefined {
    const { model, sections } = this.structure;
    return model === "solid" || model === "axisymmetric"
      ? undefined
      : new Piecewise(sections.map(({ on, size }) => [on, size]));
  }

  private space(family: Family, order: number): Space {
    const space =
      this.spaces.get(family + order) ?? new Space(this.structure.mesh, { family, order, ordering: "natural" });
    this.spaces.set(family + order, space);
    return space;
  }

  private onMesh(byLabel: Numbers): Numbers {
    return new Map(
      Array.from(byLabel, ([label, value]) => [this.structure.nodeOf(label), value] as const).filter(
        ([node]) => node >= 0,
      ),
    );
  }

  /** A number if `count` places all have it, and else a field that is 0 where there is no value. */
  private gathered(values: Numbers, count: number, kind: "nodes" | "cells"): number | Field {
    const distinct = new Set(values.size < count ? [0, ...values.values()] : values.values());
    if (distinct.size === 1) return [...distinct][0];
    const space = kind === "nodes" ? this.space("lagrange", this.structure.mesh.order) : this.space("discontinuous", 0);
    const field = new Field(space);
    for (const [place, value] of values)
      field.values[kind === "nodes" ? space.dof(place) : space.cellDofs(place)[0]] = value;
    return field;
  }

  private byNode(values: Numbers, count = this.structure.mesh.nodes().length): number | Field {
    return this.gathered(values, count, "nodes");
  }

  private byCell(values: Numbers): number | Field {
    return this.gathered(values, values.size, "cells");
  }

  /** The temperature as each kind of element sees it. */
  private temperature(values: Numbers): Form {
    const { mesh, kinds } = this.structure;
    const whole = this.byNode(values);
    if (typeof whole === "number") return form`${whole}`;
    const pieces = Array.from(kinds, ([{ temperatureOrder, shape }, on]) => {
      if (temperatureOrder === undefined) return [on, whole] as const;
      const rule = quadrature(shape, 2 * temperatureOrder);
      const smoothed = new Field(this.space("discontinuous", temperatureOrder));
      const samples = valuesInCells(mesh, whole, on.cells, rule, true);
      // The polynomial through the values at the Gauss points, whose squared distance from the middle is 1 / 12.
      const shares = elementOn(smoothed.space, smoothed.space.fields[0], on.cells[0]).basis.nodes.map((node) =>
        rule.weights.map((weight, at) =>
          node.reduce(
            (share, x, axis) => share * (1 + 12 * (x - 0.5) * (rule.points[at * node.length + axis] - 0.5)),
            weight,
          ),
        ),
      );
      for (const [at, cell] of on.cells.entries())
        for (const [local, dof] of smoothed.space.cellDofs(cell).entries())
          smoothed.values[dof] = shares[local].reduce(
            (sum, share, k, { length }) => sum + share * samples[at * length + k],
            0,
          );
      return [on, smoothed] as const;
    });
    return form`${new Piecewise(pieces)}`;
  }

  /** A DOF of a node's own frame, as shares of those of the whole. */
  private sharesOf(key: number): [dof: number, share: number][] {
    const { frames, components } = this.structure;
    const [label, dof] = partsOf(key);
    const frame = dof === TEMPERATURE ? undefined : frames.get(label);
    const shares: [number, number][] = frame ? [0, 1, 2].map((axis) => [axis, frame[3 * dof + axis]]) : [[dof, 1]];
    return shares.filter(([axis, share]) => share !== 0 && (axis < components || axis === TEMPERATURE));
  }

  /** For each DOF of the whole, the sum of some loads at each node. */
  private vectorsOf(loads: ReadonlyMap<number | string, Load>): Map<number, number>[] {
    const sums = [0, 1, 2, 3].map(() => new Map<number, number>());
    for (const [key, { value }] of loads) {
      const node = this.structure.nodeOf(partsOf(key as number)[0]);
      for (const [dof, share] of node < 0 ? [] : this.sharesOf(key as number))
        sums[dof].set(node, (sums[dof].get(node) ?? 0) + share * value);
    }
    return sums;
  }

  /** A support in a local frame is an equation. A node on no element counts in one only by its prescribed value. */
  private supports(loads: Loads, thermal: boolean): { fixed: Numbers[]; constraints: ProblemConstraint[] } {
    const { structure } = this;
    const plain = new Map<number, Load>();
    const local: (Tie & { value?: number })[] = [];
    for (const [key, load] of loads.fixed as ReadonlyMap<number, Load>) {
      const [label, dof] = partsOf(key);
      if ((dof === TEMPERATURE) !== thermal || structure.nodeOf(label) < 0) continue;
      if (!thermal && structure.frames.has(label)) local.push({ ...load, terms: [[key, 1]] });
      else plain.set(key, load);
    }
    const ties = structure.ties.filter(({ terms }) => (partsOf(terms[0][0])[1] === TEMPERATURE) === thermal);
    const constraints = [...local, ...(ties as typeof local)].flatMap(({ row, terms, value = 0 }) => {
      let rest = value;
      const equation = terms.flatMap(([key, coefficient]) => {
        const [label, dof] = partsOf(key);
        const node = structure.nodeOf(label);
        if (node >= 0)
          return this.sharesOf(key).map(([axis, share]) => ({
            on: new Region({ nodes: [node] }),
            component: thermal ? 0 : axis,
            coefficient: coefficient * share,
          }));
        rest -=
          coefficient *
          (loads.fixed.get(keyOf(label, dof))?.value ??
            refuse([[`*EQUATION with node ${label}, which is free and on no element`, row]]));
        return [];
      });
      return equation.length > 0 ? [placed({ equation, value: rest }, row.place)] : [];
    });
    return { fixed: this.vectorsOf(plain), constraints };
  }

  private atNodes<C>(values: Numbers, make: (value: Quantity) => C): (C & { on: Region })[] {
    return values.size === 0
      ? []
      : [{ on: new Region({ nodes: [...values.keys()] }), ...make(this.byNode(values, values.size)) }];
  }

  /** Where the values differ, each side of a cell has its own field. */
  private onSides<C extends object>(
    loads: ReadonlyMap<number | string, Load>,
    make: (value: Quantity, ambient: Quantity) => C,
  ): (C & { on: Region })[] {
    const all = [...loads] as [number, Load][];
    const uniform = all.every(([, { value, ambient }]) => value === all[0][1].value && ambient === all[0][1].ambient);
    const groups = uniform
      ? [all]
      : [0, 1, 2, 3, 4, 5].map((local) => all.filter(([side]) => localSide(side) === local));
    return groups
      .filter((group) => group.length > 0)
      .map((group) => {
        const [value, ambient] = (["value", "ambient"] as const).map((name) =>
          this.byCell(new Map(group.map(([side, load]) => [cellOfSide(side), load[name] ?? 0]))),
        );
        return placed(
          { on: new Region({ sides: group.map(([side]) => side) }), ...make(value, ambient) },
          group[0][1].row.place,
        );
      });
  }

  private onBodies(loads: readonly Load[]): ElasticCondition[] {
    const groups = new Map<string, { first: Load; sums: Map<number, number> }>();
    for (const load of loads) {
      const key = `${load.body?.kind} ${load.body?.given}`;
      const group = groups.get(key) ?? { first: load, sums: new Map() };
      groups.set(key, group);
      for (const cell of load.body?.cells ?? []) group.sums.set(cell, (group.sums.get(cell) ?? 0) + load.value);
    }
    return [...groups.values()]
      .filter(({ sums }) => sums.size > 0)
      .map(({ first: { body, row }, sums }) => {
        const { kind, given } = body as NonNullable<Load["body"]>;
        const size = this.byCell(sums);
        const vector = form`${size} * ${given.slice(0, this.structure.components)}`;
        const load = {
          GRAV: { gravity: vector },
          force: { bodyForce: vector },
          CENTRIF: { centrifugal: { speed: form`sqrt(${size})`, center: given.slice(0, 3), axis: given.slice(3) } },
        }[kind];
        return placed({ on: new Region({ cells: [...sums.keys()] }), ...load }, row.place);
      });
  }
}
