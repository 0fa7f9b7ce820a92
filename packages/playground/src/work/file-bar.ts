// The bar at the top: which problem is open, and the ways in which problems and files come and go.
import { describeError, download, html } from "@ritzfem/viewer/internal";
import { type Arrival, receive } from "./dropped.ts";
import { isLink, problemIn } from "./link.ts";
import { share } from "./share.ts";
import type { Problem } from "./storage.ts";
import type { Workspace } from "./workspace.ts";

/** A problem to open, and whether the user has asked for its answer. */
export interface Opening extends Pick<Arrival, "problem" | "results"> {
  readonly solve: boolean;
}

interface Host {
  open(opening: Opening): void;
  /** Changes the text, in a way that can be undone. */
  rewrite(text: string): void;
  /** Applies the open form, and says whether it could. `outcome` is told to the user if not. */
  finishForm(outcome: string): boolean;
  /** Applies what was typed in the open form, before the problem is left. */
  keepChanges(): void;
  notify(message: string | undefined): void;
}

/** A label of which a phone shows only the first word. */
function button(first: string, rest: string, onclick: () => void): HTMLElement {
  return html(
    "button",
    { onclick, "aria-label": `${first} ${rest}` },
    first,
    html("span", { class: "wide" }, ` ${rest}`),
  );
}

export class FileBar {
  private readonly picker = html("select", { "aria-label": "Example or problem", onchange: () => this.pick() });
  private readonly discarder = html("button", { onclick: () => this.discard() });
  private readonly workspace: Workspace;
  private readonly host: Host;
  private problem: Problem;
  private listed = "";

  constructor(element: HTMLElement, workspace: Workspace, host: Host) {
    this.workspace = workspace;
    this.host = host;
    this.problem = workspace.problems.find(({ id }) => id === history.state) ?? workspace.latest;
    const onchange = (): void => {
      this.take([...(chooser.files ?? [])]);
      chooser.value = "";
    };
    const chooser = html("input", { type: "file", multiple: true, hidden: true, onchange });
    element.append(
      html("h1", { class: "wide" }, "ritzfem"),
      this.picker,
      this.discarder,
      button("Open", "files…", () => chooser.click()),
      html("span", { class: "wide muted hint" }, "or drop a mesh, a problem file or a deck on the page"),
      button("Save", "problem", () => this.save()),
      button("Share", "link", () => this.attempt(() => this.share())),
      chooser,
    );
    addEventListener("hashchange", () => this.follow(location.hash));
    addEventListener("paste", (event) => this.pasted(event), { capture: true });
  }

  /** Opens what the address names, or else what was open last. */
  async start(): Promise<void> {
    if (!(await this.follow(location.hash))) this.reopen(this.problem);
  }

  /** Brings the list and the address up to date with the open problem. */
  refresh(): void {
    const { workspace, problem } = this;
    const isExample = (each: Problem): boolean => workspace.originalOf(each) !== undefined;
    const labelOf = (each: Problem): string => {
      if (isExample(each)) return workspace.isUntouched(each) ? each.name : `${each.name} (edited)`;
      const place = workspace.problems.filter((other) => !isExample(other) && other.name === each.name).indexOf(each);
      return place > 0 ? `${each.name} (${place + 1})` : each.name;
    };
    const listed = JSON.stringify([problem.id, workspace.problems.map(labelOf)]);
    if (listed === this.listed) return;
    this.listed = listed;
    const group = (label: string, members: Problem[]): HTMLElement[] => {
      const options = members.map((each) => html("option", { value: each.id }, labelOf(each)));
      return members.length > 0 ? [html("optgroup", { label }, ...options)] : [];
    };
    const own = workspace.problems.filter((each) => !isExample(each));
    this.picker.replaceChildren(
      ...group("Your problems", own),
      ...group("Examples", workspace.problems.filter(isExample)),
    );
    this.picker.value = problem.id;
    this.discarder.textContent = isExample(problem) ? "Revert" : "Delete";
    this.discarder.hidden = workspace.isUntouched(problem);
    document.title = `${problem.name} – ritzfem playground`;
    const fragment = workspace.isUntouched(problem) ? `#${problem.name.replace(/\.\w+$/, "")}` : "";
    history.replaceState(problem.id, "", location.href.replace(/#.*/, "") + fragment);
  }

  private open(opening: Opening): void {
    this.problem = opening.problem;
    this.listed = "";
    this.host.open(opening);
    this.refresh();
  }

  /** Only what is known to be quick is solved unasked. */
  private reopen(problem: Problem): void {
    this.open({ problem, solve: problem.quick || this.workspace.isUntouched(problem) });
  }

  /** Says whether the work went well, and shows why if not. */
  private async attempt(work: () => Promise<void>): Promise<boolean> {
    this.host.notify(undefined);
    try {
      await work();
      return true;
    } catch (error) {
      this.host.notify(describeError(error));
      return false;
    }
  }

  /** Opens the link or the example in the fragment of an address, and says whether there was one. */
  private async follow(fragment: string): Promise<boolean> {
    const { workspace } = this;
    this.host.keepChanges();
    if (isLink(fragment))
      return this.attempt(async () =>
        this.open({ problem: await workspace.add(await problemIn(fragment)), solve: false }),
      );
    const name = fragment.slice(1);
    const example = workspace.problems.find(({ id }) => id === `${name}.yaml` || id === `${name}.inp`);
    if (example) this.reopen(example);
    else if (name !== "") this.host.notify(`"${name.slice(0, 40)}" is no example, and no whole link to a problem.`);
    return example !== undefined;
  }

  private pasted(event: ClipboardEvent): void {
    const fragment = /^\s*\S*?(#.*)$/s.exec(event.clipboardData?.getData("text") ?? "")?.[1];
    if (!fragment || !isLink(fragment)) return;
    event.preventDefault();
    event.stopPropagation();
    this.follow(fragment);
  }

  private pick(): void {
    const picked = this.workspace.problems.find(({ id }) => id === this.picker.value) as Problem;
    this.host.keepChanges();
    this.host.notify(undefined);
    this.reopen(picked);
  }

  take(files: readonly File[]): void {
    if (files.length === 0) return;
    this.host.keepChanges();
    this.attempt(async () => {
      const wasAwaiting = this.problem.awaited.size > 0;
      const { problem, results, note, borrows } = await receive(files, this.workspace, this.problem);
      // The file that a link lacked does not ask for the link to be solved.
      this.open({ problem, results, solve: !results && !borrows && !(wasAwaiting && problem === this.problem) });
      this.host.notify(note);
    });
  }

  private save(): void {
    if (this.host.finishForm("Nothing was saved.")) download(this.problem.name, new Blob([this.problem.text]));
  }

  private async share(): Promise<void> {
    if (!this.host.finishForm("No link was made.")) return;
    await share({ ...this.problem, files: await this.workspace.filesNamedBy(this.problem) });
  }

  private discard(): void {
    const { workspace, problem } = this;
    const original = workspace.originalOf(problem);
    if (original !== undefined) {
      this.host.rewrite(original);
      workspace.change(problem, { files: new Map() });
      this.reopen(problem);
    } else if (confirm(`Delete ${problem.name} and its files from this browser?`)) {
      workspace.remove(problem);
      this.reopen(workspace.latest);
    }
  }
}
