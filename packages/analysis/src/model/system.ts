import type { HistoryVariable } from "@ritzfem/assembly";
import { History } from "@ritzfem/assembly";
import type { CellRule } from "@ritzfem/assembly/internal";
import type { Space } from "@ritzfem/dof";
import type { Form, Quantities, Quantity } from "@ritzfem/forms";
import { asForm, withDefaults } from "@ritzfem/forms/internal";
import { contradictionOf } from "../checks/conflicts.ts";
import { warnOfIgnored } from "../checks/ignored.ts";
import { checkJoints } from "../checks/joints.ts";
import { requireWhole } from "../communicator.ts";
import { Contacts } from "../contact/contacts.ts";
import type { Term } from "../equations/elements.ts";
import { Elements, requireTerm } from "../equations/elements.ts";
import type { Traits } from "../equations/equations.ts";
import { Equations } from "../equations/equations.ts";
import { ModelResidual } from "../equations/model-residual.ts";
import { Inequalities } from "../inequalities/inequalities.ts";
import { fail, within } from "../places.ts";
import { isRamped, procedureOf } from "../procedures/index.ts";
import type { Start } from "../procedures/ramp.ts";
import { withAnchors } from "../rotations/opening.ts";
import { frequencyNames, highestFrequency } from "../settings.ts";
import type { Context, Outputs } from "../solution/context.ts";
import type { SystemState } from "../state.ts";
import type { Subdomain } from "../subdomain.ts";
import { sumOf } from "../sums.ts";
import { Supports } from "../supports.ts";
import { isExplicit } from "../time/schemes.ts";
import type { Warnings } from "../warnings.ts";
import type { Group } from "./coupling.ts";
import { merged } from "./coupling.ts";
import { carried, initialState } from "./first-state.ts";
import { Formulation, type StressElements } from "./formulation.ts";
import type { Estate, Inheritance } from "./inheritance.ts";
import type { Standing } from "./loading.ts";
import { blameTerm, elementTermsOf, loadsOf, rampedForms, risingIn } from "./loading.ts";
import { Outset } from "./outset.ts";
import { Presence } from "./presence.ts";
import type { AnyProblem } from "./problem.ts";
import type { Removal } from "./removal.ts";
import type { Seat } from "./spaces.ts";
import { spaceOf } from "./spaces.ts";
import { weak } from "./weak.ts";

/** What one kind is to do in a step. */
export interface Task {
  /** With the step's conditions, terms, analysis and report. */
  readonly problem: AnyProblem;
  readonly dynamic: boolean;
  /** Those of its terms that are for this step alone. */
  readonly passing: readonly Term[];
  /** Undefined for a problem that has no steps. */
  readonly step: object | undefined;
  readonly removal: Removal | undefined;
}

export interface Occasion extends Pick<Start, "tracked" | "quasiStatic" | "increments"> {
  readonly tasks: readonly Task[];
  /** The fields of the systems that it reads, and whether any of them changes during the step. */
  readonly upstream: Quantities;
  readonly follows: boolean;
  readonly standing: Standing | undefined;
  readonly warnings: Warnings;
}

/** A system in one step. */
export interface Formulated {
  readonly system: System;
  readonly equations: Equations;
  readonly formulations: readonly Formulation[];
  readonly contexts: readonly Context[];
  readonly start: Start;
}

/** Refuses what a divided mesh, or an analysis in time, does not allow. */
function requirePossible({
  mesh,
  constraints = [],
  bounds = {},
  analysis = {},
  parameters = {},
  terms = [],
  interactions = [],
}: AnyProblem & { readonly interactions?: readonly object[] }): void {
  const lacking = {
    constraints: constraints.length,
    "interactions other than a foundation": interactions.some((item) => !("foundation" in Object(item))),
    bounds: Object.keys(bounds).length,
    modes: analysis.modes ?? analysis.time?.modes,
    buckling: analysis.buckling,
    "a harmonic response": analysis.harmonic,
    "explicit schemes in time": isExplicit(analysis.time),
    "terms that are given by elements": terms.some((term) => typeof term === "function"),
  };
  for (const [what, asked] of Object.entries(lacking)) if (asked) requireWhole(mesh, what);
  if (analysis.time && "t" in parameters)
    within(parameters, () => fail('A parameter cannot be called "t" in an analysis in time.'));
}

function confined(variables: Readonly<Record<string, HistoryVariable>> = {}, subdomain: Subdomain): typeof variables {
  return Object.fromEntries(
    Object.entries(variables).map(([name, each]) => [name, { ...each, on: subdomain.clip(each.on) }]),
  );
}

function traitsOf(formulations: readonly Formulation[]): Traits {
  const own = formulations.map(({ traits }) => traits);
  const storing = formulations.find(({ traits }) => traits.storage);
  // The Jacobian of several kinds together is no energy's, so its pivots say nothing of stability.
  const stability = formulations.length === 1 ? own[0].stability : undefined;
  return { ...Object.assign({}, ...own), stability, storage: storing?.own(storing.traits.storage as Form) };
}

/** Refuses what contacts between bodies do not allow, and in a step of small motions, bonds them as the last step left them. */
function prepareContacts(equations: Equations, contacts: Contacts, earlier: SystemState | undefined): void {
  const { analysis = {} } = equations.problem;
  if (equations.inequalities)
    fail(
      'Contact between bodies cannot stand beside bounds, or the "contact" of a condition. Mesh the obstacle, and prescribe its displacement.',
    );
  if (equations.complex) fail("Contact between bodies needs real coefficients.");
  if (analysis.time?.modes !== undefined)
    fail("A response by modes in time is linear, so it cannot have contact between bodies.");
  if (!("perturb" in procedureOf(analysis))) return;
  contacts.bondAt(
    earlier ??
      fail(
        "Modes, buckling and harmonic responses need a static step before them, which finds where the bodies are in contact.",
      ),
    equations.constraints.values,
  );
}

/** The DOFs of free nodes that no element has. */
function bareDofsOf({ freeNodes }: Space, elements: Elements | undefined): Set<number> | undefined {
  if (freeNodes.length === 0) return undefined;
  const bare = new Set(freeNodes.flatMap(({ first, size }) => Array.from({ length: size }, (_, k) => first + k)));
  for (const dofs of elements?.links ?? []) for (const dof of dofs) bare.delete(dof);
  return bare;
}

/** The stress stiffness of the equations between DOFs, if they are not linear. */
function stressElementsOf({ constraints }: Supports): StressElements[] {
  if (!constraints.nonlinear) return [];
  return [{ source: undefined, elementsIn: (state) => constraints.linearizedAt(state).stiffnessUnder(state.forces()) }];
}

/** The results that are not derived fields, with zeros in the cells that are out. */
function whereOutputsArePresent(outputs: Outputs, presence: Presence): Outputs {
  const { inMode, atEnds } = outputs;
  const masked = (values: Quantities): Record<string, Form> =>
    Object.fromEntries(Object.entries(values).map(([name, value]) => [name, presence.masked(asForm(value))]));
  return {
    ...outputs,
    inMode: inMode && ((changeOf) => masked(inMode(changeOf))),
    atEnds: atEnds && { ...atEnds, values: masked(atEnds.values) },
  };
}

/** Undefined until a step is without something. A step that only looks at the state finds the model as the last one left it. */
function presenceIn(
  space: Space,
  [{ problem, removal }]: readonly Task[],
  standing: Standing | undefined,
): Presence | undefined {
  const before = standing?.loading.presence;
  if (!removal && !before) return undefined;
  const kept = "perturb" in procedureOf(problem.analysis) ? before?.removal : undefined;
  const values = standing?.parts[0].state.values ?? new Float64Array(space.dofCount);
  return new Presence(space, kept ?? removal ?? { cells: undefined, interactions: new Set() }, values, before);
}

/** A problem without the ties that are out. A spring or a contact stays, for the reports that read it. */
function withPresent<P extends AnyProblem & { readonly interactions?: readonly object[] }>(
  problem: P,
  presence: Presence | undefined,
): P {
  if (!presence || !problem.interactions) return problem;
  const isOut = (item: object): boolean => presence.removal.interactions.has(item) && "tie" in item;
  return { ...problem, interactions: problem.interactions.filter((item) => !isOut(item)) };
}

/** A step by arc length may end at a part of its loads. The next takes over forces, but not what is written into the terms. */
function requireResumable({ problem }: Task, standing: Standing | undefined): void {
  if (standing?.parts[0].state.elapsed === undefined) return;
  const [{ state, context }] = standing.parts;
  if (state.time === 1) return;
  if (!context.fading && Reflect.get(problem, "warming") !== undefined)
    fail(
      'The first step ends by "arcLength" at a part of the "warming", which no step can go on from. Put a step before it that warms the body.',
    );
  if (standing.loading.rising.size > 0 && "perturb" in procedureOf(problem.analysis))
    fail(
      'The last step ends by "arcLength" at a part of a load that follows the body. Put a static step between, with the load that is to act.',
    );
}

export class System {
  readonly group: Group;
  readonly space: Space;
  readonly seats: readonly Seat[];
  private readonly estate: Estate;
  /** What making the space took, until a step has accounted for it. */
  private setupSeconds: number;

  constructor(group: Group, inheritance?: Inheritance) {
    const started = performance.now();
    const { estate, seats } = spaceOf(group.members, inheritance);
    this.group = group;
    this.estate = estate;
    this.space = estate.space;
    this.seats = seats;
    this.setupSeconds = (performance.now() - started) / 1000;
  }

  formulate(occasion: Occasion): Formulated {
    const started = performance.now();
    const { space, group, seats } = this;
    const { tasks, standing, warnings, tracked, follows } = occasion;
    const supports = new Supports(space);
    const inequalities = new Inequalities(space);
    // It grows as the kinds are built, so that each can use what those before it derive.
    const defaults: Record<string, Quantity> = { ...occasion.upstream };
    const parameters = withDefaults(tasks[0].problem.parameters ?? {}, defaults);
    const variables = Object.assign(
      {},
      ...group.members.map(({ physics }, at) => confined(physics.history?.(tasks[at].problem), seats[at].subdomain)),
    );
    const historyOf = (all: typeof variables, rules: readonly CellRule[]): History | undefined => {
      const made = Object.keys(all).length > 0 ? new History(space, all, { parameters, rules }) : undefined;
      if (made) Object.assign(defaults, made.fields(made.initial()));
      return made;
    };
    const declared = historyOf(variables, []);

    const analysis = merged(
      tasks.map(({ problem }) => problem.analysis),
      "analysis",
    );
    const harmonic = analysis?.harmonic;
    if (harmonic) Object.assign(defaults, frequencyNames(highestFrequency(harmonic)));
    if (harmonic && group.members.every(({ physics }) => !physics.inertial && physics !== weak))
      within(analysis, () =>
        fail(
          'A harmonic response is for solids, structures, frames, trusses, acoustics and "weak" problems. Write other equations as one of those last.',
        ),
      );
    const ramps = tracked && isRamped(analysis);
    // In results, a parameter that is called t would stand for the load factor.
    const outset = ramps && !("t" in parameters) ? new Outset(space, occasion.upstream, standing) : undefined;
    for (const task of tasks) within(task.step ?? {}, () => requireResumable(task, standing));
    const presence = presenceIn(space, tasks, standing);
    const built = group.members.map(({ physics }, at) =>
      within(tasks[at].problem, () => {
        const given = { ...withPresent(tasks[at].problem, presence), analysis, parameters };
        const problem: AnyProblem = physics.prepare?.(given, { first: !standing, warnings }) ?? given;
        const role = {
          ...seats[at],
          dynamic: tasks[at].dynamic,
          inStep: tasks[at].step !== undefined,
          outset,
          presence,
          earlier: standing?.parts[0].state.values,
        };
        requirePossible(problem);
        const formulation = new Formulation(problem, { space, supports, inequalities, warnings }, role);
        const outputs = physics.formulate(formulation, problem);
        for (const term of problem.terms ?? []) {
          requireTerm(term);
          if (typeof term !== "function") formulation.addGiven(term);
        }
        const masked = Object.entries(outputs.derived ?? {}).map(([name, value]) => [
          name,
          role.subdomain.masked(presence?.masked(value) ?? value),
        ]);
        const derived: Outputs["derived"] = outputs.derived && Object.fromEntries(masked);
        // Until the history is made, the kinds that read what is derived from it need only its shape.
        for (const [name, { components = 1 }] of Object.entries(formulation.history))
          defaults[name] = components === 1 ? 0 : new Float64Array(components as number);
        Object.assign(defaults, derived, supports.rotations?.names);
        return {
          formulation,
          outputs: { ...(presence ? whereOutputsArePresent(outputs, presence) : outputs), derived },
        };
      }),
    );
    const formulations = built.map(({ formulation }) => formulation);
    const ofMaterials = Object.assign({}, ...formulations.map((each) => each.history));
    const rules = formulations.flatMap((each) => each.historyRules);
    const history = Object.keys(ofMaterials).length > 0 ? historyOf({ ...variables, ...ofMaterials }, rules) : declared;
    const terms = formulations.flatMap(({ terms: own, traits: { rigidMotions } }) =>
      own.map((term) => (rigidMotions && !term.source ? { ...term, ofBody: true } : term)),
    );
    const elementTerms = tasks.flatMap(({ problem, passing }) => elementTermsOf(space, problem.terms ?? [], passing));
    const room = { elements: supports.constraints.nonlinearTerms.blocks.map((dofs) => ({ dofs })) };
    const allElements = [...elementTerms, ...formulations, room].flatMap((each) => each.elements);
    const elements = allElements.length > 0 ? new Elements(space, allElements) : undefined;
    within(tasks[0].step ?? {}, () => presence?.holdLoose(supports, elements?.links ?? []));
    for (const name of presence && standing ? Object.keys(tasks[0].problem.parameters ?? {}) : [])
      supports.withoutGradient.set(name, "parts of the model have come or gone between steps");
    supports.constraints.setting = {
      bare: bareDofsOf(space, elements),
      nodal: () => inequalities.limitedDofs(),
      anchorsIn: (state) => supports.anchorsIn(state),
      contradictionOf: (elimination, equation) => contradictionOf(supports, elimination, equation),
    };
    const traits = traitsOf(formulations);
    traits.absent = presence?.removal.cells;
    traits.incremental =
      (analysis?.increments ?? analysis?.arcLength) !== undefined ||
      group.members.some(({ physics }, at) => physics.isIncremental?.(tasks[at].problem));
    if (traits.weight)
      supports.constraints.weighMeans(
        traits.weight,
        formulations.findLast((each) => each.traits.weight)?.subdomain.spanned,
      );
    const all = formulations.map(({ problem }) => problem);
    const problem = {
      ...all[0],
      analysis: merged(
        all.map((each) => each.analysis),
        "analysis",
      ),
      solver: merged(
        all.map((each) => each.solver),
        "solver",
      ),
      initialRate: standing
        ? undefined
        : merged(
            all.map((each) => each.initialRate),
            "initialRate",
          ),
    };
    const rising = ramps ? risingIn(terms, standing) : new Map();
    const forms = ramps ? rampedForms(terms, standing, rising) : terms.map((term) => term.form);
    const pairs = formulations.flatMap((each) => each.contacts);
    const contacts = pairs.length > 0 ? new Contacts(space, pairs) : undefined;
    let residual: ModelResidual;
    try {
      residual = new ModelResidual(space, sumOf(forms), elements, history, {
        inParts: harmonic !== undefined,
        rotations: supports.rotations,
        contacts,
      });
    } catch (error) {
      within(tasks[0].step ?? {}, () => blameTerm(space, terms, history));
      throw error;
    }
    const storing = formulations.find((each) => each.traits.storage)?.role.fields ?? [];
    const kinds = seats.map(({ fields }) => fields);
    const equations = new Equations({
      problem,
      residual,
      supports,
      inequalities,
      warnings,
      traits,
      storing,
      kinds,
      follows,
    });
    equations.solves.seconds.assemble = (performance.now() - started) / 1000;
    equations.jacobians.inherit(this.estate.jacobians);
    equations.solves.sole = this.estate.sole;
    this.estate.jacobians = [];
    // Parts that touch are meant to be apart while their tie is out.
    for (const each of presence?.removal.interactions.size ? [] : all) checkJoints(each, supports, residual, warnings);
    for (const given of all.flatMap(({ initial = {}, initialRate = {} }) => [initial, initialRate]))
      within(given, () => Object.keys(given).map((name) => space.field(name)));
    warnOfIgnored(equations, standing !== undefined);

    const left = standing?.parts[0].state;
    const earlier =
      left?.advanced && history && presence ? { ...left, advanced: presence.renewed(left.advanced, history) } : left;
    if (earlier?.complex && (harmonic ?? analysis?.buckling) !== undefined)
      fail(
        'The step before has complex values, so it is no preload. Give complex loads in the harmonic step, and a loss as its "lossFactor".',
      );
    const isFresh = !earlier || earlier.complex || equations.complex;
    const former = standing?.parts[0].context.equations;
    const state = isFresh
      ? withAnchors(equations, initialState(equations, formulations), undefined)
      : withAnchors(equations, carried(equations, earlier, former?.residual.contacts), former?.supports);
    if (contacts) prepareContacts(equations, contacts, isFresh ? undefined : state);
    outset?.settle(state.values);
    const formerForces = ramps && !isFresh ? earlier.forces?.() : undefined;
    const contexts = built.map(({ formulation, outputs }, at) => ({
      ...outputs,
      internalForce: outputs.internalForce && formulation.own(outputs.internalForce),
      kind: group.members[at].kind,
      physics: group.members[at].physics,
      problem: formulation.problem,
      equations,
      fields: seats[at].fields,
      subdomain: formulation.subdomain,
      weight: formulation.traits.weight,
      regions: formulation.regions,
      warnings,
      startValues: state.values,
      ramped: outset !== undefined,
      inStep: tasks[at].step !== undefined,
      fading: standing && formerForces && { constraints: standing.loading.constraints, forces: formerForces },
      setupSeconds: at === 0 ? this.setupSeconds : 0,
    }));
    this.setupSeconds = 0;
    const followers = terms.filter(({ follower }) => follower);
    const start = {
      state,
      loading: {
        loads: loadsOf(equations, terms, elementTerms),
        constraints: supports.constraints,
        obstacles: inequalities.obstacles,
        fixes: supports.fixes,
        fixesByDof: supports.byDof.fixes,
        stressStiffness: formulations.flatMap((each) => each.stressStiffness),
        stressElements: [...formulations.flatMap((each) => each.stressElements), ...stressElementsOf(supports)],
        followers,
        rising,
        presence,
        shown: new Map(formulations.flatMap(({ shown }) => [...shown])),
        items: new Set(
          formulations.flatMap(({ items, problem: own }) => [...items, ...((own as AnyProblem).terms ?? [])]),
        ),
      },
      before: isFresh ? undefined : standing?.loading,
      tracked,
      quasiStatic: occasion.quasiStatic,
      increments: occasion.increments,
    };
    return {
      system: this,
      equations,
      formulations,
      contexts,
      start,
    };
  }

  /** Takes over a step's Jacobians, for the next. */
  keep({ jacobians, shared }: Equations): void {
    // The solvers of a divided mesh end with their step.
    if (!shared) this.estate.jacobians = jacobians.handOver();
  }
}
