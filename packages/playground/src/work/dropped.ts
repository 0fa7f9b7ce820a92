// Decides what some dropped files are: a problem, files for the open one, or a mesh to start from.
import { decodeText } from "@ritzfem/base";
import { DECK_FILE, PROBLEM_FILE } from "@ritzfem/input/wording";
import type { Mesh, Results } from "@ritzfem/mesh";
import { bytesOf, type Files, resultsIn } from "@ritzfem/viewer/internal";
import { hasLooseCells } from "../setup/places.ts";
import { inline } from "../text/write.ts";
import type { Problem } from "./storage.ts";
import { mentions, type Workspace } from "./workspace.ts";

const TABLE_FILE = /\.(csv|tsv|txt)$/i;

/** The problem to open after a drop. */
export interface Arrival {
  readonly problem: Problem;
  /** What was read, if the files were a mesh or results that no problem names. */
  readonly results?: Results;
  readonly note?: string;
  /** Whether it was given another problem's file, which may share no more than a name with its own. */
  readonly borrows?: boolean;
}

/** The problem files, or else the deck that has a step and that no other includes. */
function problemsIn(files: Files): string[] {
  const names = [...files.keys()];
  if (names.some((name) => PROBLEM_FILE.test(name))) return names.filter((name) => PROBLEM_FILE.test(name));
  const decks = names.filter((name) => DECK_FILE.test(name));
  const texts = decks.map((name) => decodeText(files.get(name) as Uint8Array));
  const includes = texts.flatMap((text) => text.match(/^\s*\*.*input\s*=.*/gim) ?? []).join("\n");
  const runs = texts.some((text) => /^\s*\*step\b/im.test(text));
  return runs ? decks.filter((name) => !mentions(includes, name)).slice(0, 1) : [];
}

function starterFor(mesh: Mesh, file: string): string {
  const { dimension, coordinateDimension } = mesh;
  const isThin = dimension < coordinateDimension || hasLooseCells(mesh) || mesh.cellCount > mesh.plain.cellCount;
  const physics = dimension === 1 ? "frame" : isThin ? "structure" : "elasticity";
  const model = physics === "elasticity" && dimension === 2 ? "model: plane-stress\n" : "";
  return `physics: ${physics}\nmesh: ${inline(file)}\n${model}`;
}

/** Why some files may not be those that a problem was set up with. */
function doubtAbout({ text, files, awaited }: Problem, given: Problem["files"]): string | undefined {
  for (const [name, { size }] of given) {
    if ((awaited.get(name) ?? size) !== size)
      return `This ${name} differs from the one that the problem was made with.`;
    const isReplaced = (files.get(name)?.size ?? size) !== size && !TABLE_FILE.test(name);
    if (isReplaced && /\b(face|edge|patch|solid):\d/.test(text))
      return `${name} was replaced. Check the supports and loads, since its faces may have other numbers now.`;
  }
  return undefined;
}

/** A file that a problem lacks is lent by the open problem, an earlier one of its name, or the examples. The user is told. */
async function addProblem(
  { name, text, files }: Pick<Problem, "name" | "text" | "files">,
  workspace: Workspace,
  open: Problem,
): Promise<Arrival> {
  const lenders = [
    ...workspace.problems.filter((each) => each.name === name).sort((a, b) => a.stored - b.stored),
    open,
  ];
  const given = new Set([...files.keys()].map((file) => file.toLowerCase()));
  const offered = lenders.flatMap((each) => [...each.files]).filter(([file]) => !given.has(file.toLowerCase()));
  const named = await workspace.filesNamedBy({ text, files: new Map([...offered, ...files]) });
  const problem = await workspace.add({ name, text, files: new Map([...named, ...files]), awaited: new Map() });
  const used = await workspace.filesNamedBy({ text, files: workspace.filesOf(problem) });
  const loans = [...used.keys()]
    .filter((file) => !files.has(file))
    .map((file) => `the ${file} of ${lenders.findLast((each) => each.files.has(file))?.name ?? "the examples"}`);
  if (loans.length === 0) return { problem };
  const note = `${name} came without its files, and would use ${loans.join(" and ")}. Drop its own, or press Solve if that is right.`;
  return { problem, note, borrows: true };
}

export async function receive(dropped: readonly File[], workspace: Workspace, open: Problem): Promise<Arrival> {
  const bytes = await bytesOf(dropped);
  const names = problemsIn(bytes);
  const others = [...bytes].filter(([name]) => !names.includes(name));
  // A copy, since a browser's File can no longer be read once it changes on the disk.
  const files = new Map(others.map(([name, content]) => [name, new Blob([content as BlobPart])]));

  if (names.length > 0) {
    const arrivals: Arrival[] = [];
    for (const name of names)
      arrivals.push(
        await addProblem({ name, text: decodeText(bytes.get(name) as Uint8Array), files }, workspace, open),
      );
    const notes = arrivals.flatMap(({ note }) => note ?? []);
    return { ...arrivals[0], note: notes.join(" ") || undefined };
  }

  const asked = await workspace.filesNamedBy({ text: open.text, files: new Map([...open.files, ...files]) });
  // A mesh that only shares its name with an example's is the start of the user's own problem.
  const isWanted = (name: string): boolean =>
    open.awaited.has(name) || (asked.has(name) && !mentions(workspace.originalOf(open) ?? "", name));
  if ([...files.keys()].some(isWanted) || [...files.keys()].every((name) => TABLE_FILE.test(name))) {
    const note = doubtAbout(open, files);
    workspace.attach(open, files);
    return { problem: open, note };
  }

  const results = await resultsIn(bytes);
  const file = results.mesh.name.replace(/^.*[\\/]/, "");
  const main = files.has(file) ? file : dropped[0].name;
  const name = `${main.replace(/\.\w+$/, "")}.yaml`;
  const problem = await workspace.add({ name, text: starterFor(results.mesh, main), files, awaited: new Map() });
  return { problem, results };
}
