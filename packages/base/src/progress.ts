// Tells a listener how far long work has got. The loops that do the work lie many calls below the one that was given the
// listener, in packages that know nothing of a problem, so they find it here for as long as that call lasts.

/** A loop or a task that is under way. */
export interface Activity {
  /** Such as "Point 3 of 10", "t = 0.25" or "Factoring". */
  readonly name: string;
  /** How much of it is done, from 0 to 1, where that can be told. */
  readonly fraction?: number;
  /** At the pace so far, once it has run for a second. */
  readonly secondsLeft?: number;
}

/** The step that a solve has reached. */
export interface Progress {
  readonly phase: "setup" | "assemble" | "solve";
  readonly iteration?: number;
  readonly residual?: number;
  readonly time?: number;
  /** What is under way, from the outermost loop to the task in hand. */
  readonly activities?: readonly Activity[];
  /** Those of the outermost activity that has them. */
  readonly fraction?: number;
  readonly secondsLeft?: number;
}

type Listener = (progress: Progress) => void;

/** A loop around other work. */
export interface Loop {
  /** Says that `fraction` of the loop is done, and that what it starts now will take it to `next`. */
  moveTo(name: string, fraction?: number, next?: number): void;
  close(): void;
}

/** Loops and tasks are told of only once the work has lasted so long, and then no more often than this. */
const QUIET_MS = 250;
const INTERVAL_MS = 100;
const LEAST_PACED_MS = 1000;

/** How much was done at some time. */
interface Mark {
  readonly at: number;
  readonly fraction: number;
}

class Level {
  name = "";
  fraction: number | undefined;
  next: number | undefined;
  /** The start, the first gain and the latest one. */
  private readonly marks: Mark[] = [];

  /** `inner` is how much is done of the loop within this one. */
  activity(now: number, inner = 0): Activity {
    const { name, fraction: done, marks } = this;
    if (done === undefined || Number.isNaN(done)) return { name };
    const reached = Math.min(1, Math.max(0, done + inner * ((this.next ?? done) - done)));
    if (reached > (marks.at(-1)?.fraction ?? -1)) marks[Math.min(2, marks.length)] = { at: now, fraction: reached };
    const latest = marks[marks.length - 1];
    const { fraction } = latest;
    // What comes before the first gain, such as a factorisation, is seldom done again.
    const origin = marks.length === 3 ? marks[1] : marks[0];
    if (latest === origin || latest.at - origin.at < LEAST_PACED_MS) return { name, fraction };
    const left = ((latest.at - origin.at) * (1 - fraction)) / (fraction - origin.fraction) - (now - latest.at);
    return left > 0 ? { name, fraction, secondsLeft: left / 1000 } : { name, fraction };
  }
}

class Tracker {
  readonly listener: Listener;
  private phase: Progress["phase"] = "setup";
  private loops: Level[] = [];
  private task: Level | undefined;
  private readonly quietUntil = performance.now() + QUIET_MS;
  private dueAt = this.quietUntil;

  constructor(listener: Listener) {
    this.listener = listener;
  }

  tell(event: Progress): void {
    this.phase = event.phase;
    if (event.iteration === undefined) this.task = undefined;
    this.listener(this.described(event, performance.now()));
  }

  advance(name: string, fraction: number | undefined): void {
    const isNew = this.task?.name !== name || (fraction ?? 1) < (this.task.fraction ?? 0);
    const task = isNew ? new Level() : (this.task as Level);
    task.name = name;
    task.fraction = fraction;
    this.task = task;
    // A task that cannot tell how far it is will not be heard from again.
    this.offer(isNew && fraction === undefined);
  }

  open(): Loop {
    const level = new Level();
    this.loops.push(level);
    return {
      moveTo: (name, fraction, next) => {
        level.name = name;
        level.fraction = fraction;
        level.next = next;
        this.task = undefined;
        this.offer(false);
      },
      close: () => {
        this.loops = this.loops.filter((each) => each !== level);
        this.task = undefined;
      },
    };
  }

  offer(isUrgent: boolean): void {
    const now = performance.now();
    if (now < (isUrgent ? this.quietUntil : this.dueAt)) return;
    this.dueAt = now + INTERVAL_MS;
    this.listener(this.described({ phase: this.phase }, now));
  }

  private described(event: Progress, now: number): Progress {
    const activities = this.task ? [this.task.activity(now)] : [];
    let inner: number | undefined;
    for (const loop of this.loops.toReversed()) {
      if (loop.name === "") continue;
      activities.unshift(loop.activity(now, inner));
      inner = activities[0].fraction;
    }
    if (activities.length === 0) return event;
    const { fraction, secondsLeft } = activities.find((each) => each.fraction !== undefined) ?? {};
    return { ...event, activities, fraction, secondsLeft };
  }
}

/** That of the call that is running now. It is null if that call has no listener. */
let scoped: Tracker | null | undefined;
/** Those of the calls that await something. */
let waiting: readonly Tracker[] = [];

/** What goes on between two awaits cannot be put down to one of several calls. */
function current(): Tracker | undefined {
  if (scoped !== undefined) return scoped ?? undefined;
  return waiting.length === 1 ? waiting[0] : undefined;
}

function trackerOf(listener: Listener): Tracker {
  return [scoped, ...waiting].find((each) => each?.listener === listener) ?? new Tracker(listener);
}

/** Runs `work`, whose progress goes to the listener alone. Within a call that has the same listener, its loops stay open. */
export function tracked<T>(listener: Listener | undefined, work: () => T): T {
  const outer = scoped;
  scoped = listener ? trackerOf(listener) : null;
  try {
    return work();
  } finally {
    scoped = outer;
  }
}

/** The same for work that awaits. */
export async function trackedAsync<T>(listener: Listener | undefined, work: () => Promise<T>): Promise<T> {
  if (!listener || waiting.some((each) => each.listener === listener)) return work();
  const tracker = new Tracker(listener);
  waiting = [...waiting, tracker];
  try {
    return await work();
  } finally {
    waiting = waiting.filter((each) => each !== tracker);
  }
}

/** Tells of a new phase, an iteration or a time step. The listener hears of every one. */
export function tellProgress(event: Progress): void {
  current()?.tell(event);
}

/** Tells how far the task in hand is. It is cheap enough to call for every few thousand cells. */
export function tellTask(name: string, fraction?: number): void {
  current()?.advance(name, fraction);
}

/** Tells again what is under way, as a timer may while another program works. */
export function tellAgain(): void {
  current()?.offer(false);
}

const UNHEARD: Loop = { moveTo() {}, close() {} };

export function openLoop(): Loop {
  return current()?.open() ?? UNHEARD;
}

export function inLoop<T>(work: (loop: Loop) => T): T {
  const loop = openLoop();
  try {
    return work(loop);
  } finally {
    loop.close();
  }
}

/** Maps a list in a loop whose items are called as in "Step 3 of 10". */
export function mapInLoop<A, B>(noun: string, items: readonly A[], map: (item: A, at: number) => B): B[] {
  const count = items.length;
  return inLoop((loop) =>
    items.map((item, at) => {
      if (count > 1) loop.moveTo(`${noun} ${at + 1} of ${count}`, at / count, (at + 1) / count);
      return map(item, at);
    }),
  );
}

/** Gives a function that is told each residual, and says how many of the digits from the largest to a tolerance are gained. */
export function convergence(tolerance: number): (residual: number) => number {
  let largest = tolerance;
  let fraction = 0;
  return (residual) => {
    if (Number.isFinite(residual)) largest = Math.max(largest, residual);
    const gained = Math.log(largest / residual) / Math.log(largest / tolerance);
    if (gained > fraction) fraction = Math.min(1, gained);
    return fraction;
  };
}
