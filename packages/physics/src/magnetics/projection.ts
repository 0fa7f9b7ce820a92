// Takes the gradients out of a field of edge elements, or out of the loads on one. With G the gradient of the linear nodal
// functions and M a weighted mass matrix, the projection is I - G (Gᵀ M G)⁻¹ Gᵀ M, and that of the loads is its transpose.
import { assembleMatrix, assembleVector, Constraints } from "@ritzfem/assembly";
import { connectedParts, hintsOf } from "@ritzfem/assembly/internal";
import { Sets } from "@ritzfem/base";
import { Field, Space } from "@ritzfem/dof";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { linearSolver, type SolveOptions } from "@ritzfem/solvers";
import type { EdgeGraph } from "@ritzfem/storage/internal";

/** A divergence below this fraction of the loads that it is summed from is rounding. */
const ROUNDING = 1e-13;

/** The scalar potentials whose gradients leave the prescribed edges as they are. */
export class Gradients {
  readonly edges: Space;
  readonly nodal: Space;
  readonly constraints: Constraints;
  /** 1 for each edge that is prescribed. */
  readonly fixed: Uint8Array;
  /** One rule for all integrals, which makes the projection exact on any cell. */
  readonly measure: Form;
  /** The nodal DOFs at which each edge starts and ends. */
  readonly tails: Int32Array;
  readonly heads: Int32Array;

  constructor(edges: Space, fixed: Uint8Array) {
    const { mesh } = edges;
    this.edges = edges;
    this.fixed = fixed;
    this.nodal = new Space(mesh, { order: 1, ordering: "natural" });
    this.constraints = new Constraints(this.nodal);
    this.measure = form`dx(degree = ${mesh.blocks.every(({ type }) => type === "tetrahedron4") ? 1 : 3})`;
    const { tails, heads } = hintsOf(edges).edges as EdgeGraph;
    const { firstDof } = this.nodal.field();
    this.tails = tails.map((node) => firstDof[node]);
    this.heads = heads.map((node) => firstDof[node]);
    this.constrain();
  }

  /** A potential is constant on each patch of prescribed edges, and zero on the largest patch of each part of the mesh. */
  private constrain(): void {
    const { nodal, constraints, fixed, tails, heads } = this;
    const patches = new Sets(nodal.dofCount);
    for (let edge = 0; edge < fixed.length; edge++) if (fixed[edge]) patches.join(tails[edge], heads[edge]);
    const sizes = new Int32Array(nodal.dofCount);
    for (const dof of sizes.keys()) sizes[patches.rootOf(dof)]++;
    for (const nodes of connectedParts(nodal, nodal.field())) {
      const dofs = nodes.map((node) => nodal.field().firstDof[node]);
      const ground = patches.rootOf(dofs.reduce((best, dof) => (sizes[dof] > sizes[best] ? dof : best)));
      for (const dof of dofs) {
        const root = patches.rootOf(dof);
        if (root === ground) constraints.values[dof] = 0;
        else if (root !== dof)
          constraints.equation([
            [dof, 1],
            [root, -1],
          ]);
      }
    }
  }
}

export class Projection {
  private readonly gradients: Gradients;
  private readonly weight: Form;
  private readonly options: SolveOptions;
  private solver: ((sources: Float64Array) => Float64Array) | undefined;

  constructor(gradients: Gradients, weight: Form, options: SolveOptions = {}) {
    this.gradients = gradients;
    this.weight = weight;
    this.options = options;
  }

  /** The field less its gradient part, so that its weighted divergence is zero. */
  ofValues(values: Float64Array): Float64Array {
    const { edges, nodal, measure, heads, tails } = this.gradients;
    const field = new Field(edges, values);
    const potential = this.solve(assembleVector(nodal, form`${this.weight} * dot(${field}, grad(v)) * ${measure}`));
    return values.map((value, edge) => value - (potential[heads[edge]] - potential[tails[edge]]));
  }

  /** The loads less those of `divergentPart`. Those on prescribed edges are left as they are. */
  ofLoads(loads: Float64Array): Float64Array {
    const { edges, measure, fixed } = this.gradients;
    const current = this.divergentPart(loads);
    if (!current) return loads;
    const removed = assembleVector(edges, form`dot(${current}, v) * ${measure}`);
    return loads.map((load, edge) => (fixed[edge] ? load : load - removed[edge]));
  }

  /** The least current that has the divergence of some loads, or undefined if they have none. */
  divergentPart(loads: Float64Array): Form | undefined {
    const { nodal, heads, tails, fixed, constraints } = this.gradients;
    const sources = new Float64Array(nodal.dofCount);
    let largest = 0;
    for (let edge = 0; edge < loads.length; edge++) {
      if (fixed[edge]) continue;
      sources[heads[edge]] += loads[edge];
      sources[tails[edge]] -= loads[edge];
      largest = Math.max(largest, Math.abs(loads[edge]));
    }
    const net = constraints.elimination.gather(sources.slice());
    if (net.every((source, dof) => constraints.values[dof] === 0 || Math.abs(source) <= ROUNDING * largest))
      return undefined;
    return form`${this.weight} * grad(${new Field(nodal, this.solve(sources))})`;
  }

  private solve(sources: Float64Array): Float64Array {
    const { nodal, constraints, measure } = this.gradients;
    if (!this.solver) {
      const system = constraints.incremental(
        assembleMatrix(nodal, form`${this.weight} * dot(grad(u), grad(v)) * ${measure}`),
      );
      // Every part is grounded, so multigrid need not look for one that is free.
      if (this.options.preconditioner) system.matrix.hints = undefined;
      const solver = linearSolver(system.matrix, this.options);
      const unchanged = new Float64Array(nodal.dofCount);
      this.solver = (loads) => system.expand(solver.solve(system.vector(loads, unchanged)).x);
    }
    return this.solver(sources);
  }
}
