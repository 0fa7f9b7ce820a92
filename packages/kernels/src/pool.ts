// Workers that run ranges of one kernel beside the calling thread, which waits for them: callers stay synchronous.
//
// A job is described in shared arrays, and a ticket counts down its ranges. Whoever lowers the ticket runs that range,
// so a worker that is late, or still starting, holds nothing up. A result never depends on who worked it out.
import type { Binary } from "./binary.ts";
import { builtin } from "./native.ts";

export const MOST_RANGES = 4095;
const TICKET = 0;
const DONE = 16;
const TURN = 17;
const COUNT = 32;
const KERNEL = 33;
const MEMORY = 34;
const ARGUMENTS = 35;
const FAILED = 36;
const GENERATED = 37;
const IN_TURN = 38;
const EPOCHS = 48;
/**
 * A thread looks for work so many times, which takes a millisecond or two, before it sleeps. One that is woken is often put on
 * the core of the thread that woke it, and the two then take turns.
 */
const SPINS = 150_000;
/** It waits this long for its turn. A longer wait means that the thread before it has lost its core. */
const TURN_SPINS = 100_000;

/**
 * A worker forgets its memories when it has been idle for a while or holds many, and then raises its epoch. It makes too
 * little garbage ever to be collected, so it asks for a buffer that cannot be had: V8 collects before it refuses.
 */
const WORKER = `
const { receiveMessageOnPort, workerData } = process.getBuiltinModule("node:worker_threads");
const { control, bounds, numbers, results, port, thread, module, names } = workerData;
const instances = new Map();
const modules = new Map();
let run;
const host = { shareProduct: () => 0, gemm: () => {}, runGenerated: (...operands) => run(...operands) };
const forget = () => {
  instances.clear();
  modules.clear();
  run = undefined;
  Atomics.add(control, ${EPOCHS} + thread, 1);
  try {
    new ArrayBuffer(2 ** 52);
  } catch {}
};
const receive = () => {
  for (let letter; (letter = receiveMessageOnPort(port)); ) {
    const { id, memory, packing, generated } = letter.message;
    if (memory ? instances.size >= 5 : modules.size >= 256) forget();
    if (generated) modules.set(id, generated);
    else {
      const { exports } = new WebAssembly.Instance(module, { env: { memory }, host });
      exports.setThread(thread, packing);
      instances.set(id, { kernels: exports, memory, runs: new Map() });
    }
  }
};
const serve = (ticket) => {
  const id = control[${MEMORY}];
  const generated = control[${GENERATED}];
  const isKnown = () => instances.has(id) && (generated === 0 || modules.has(generated));
  if (!isKnown()) receive();
  if (!isKnown()) return false;
  const { kernels, memory, runs } = instances.get(id);
  if (generated && !runs.has(generated))
    runs.set(generated, new WebAssembly.Instance(modules.get(generated), { env: { memory }, host: Math }).exports.run);
  run = runs.get(generated);
  if (Atomics.compareExchange(control, ${TICKET}, ticket, ticket - 1) !== ticket) return true;
  const count = control[${COUNT}];
  const range = count - (ticket & ${MOST_RANGES});
  const call = (index) => {
    try {
      return kernels[names[index]](bounds[range], bounds[range + 1], ...numbers.subarray(0, control[${ARGUMENTS}]));
    } catch {
      control[${FAILED}] = 1;
    }
  };
  results[range] = call(control[${KERNEL}]);
  if (control[${IN_TURN}] >= 0) {
    for (let spins = 0, turn; (turn = Atomics.load(control, ${TURN})) < range; ) if (spins++ > ${TURN_SPINS}) Atomics.wait(control, ${TURN}, turn);
    results[range] += call(control[${IN_TURN}]);
    Atomics.store(control, ${TURN}, range + 1);
    Atomics.notify(control, ${TURN});
  }
  if (Atomics.add(control, ${DONE}, 1) + 1 === count) Atomics.notify(control, ${DONE});
  return true;
};
for (let idle = 0; ; idle++) {
  const ticket = Atomics.load(control, ${TICKET});
  if ((ticket & ${MOST_RANGES}) > 0 && serve(ticket)) idle = 0;
  else if (idle < ${SPINS}) continue;
  else if (Atomics.wait(control, ${TICKET}, ticket, instances.size > 0 ? 100 : 2000) === "timed-out") {
    receive();
    if (instances.size > 0) forget();
  }
}`;

/** A memory as the workers know it. */
export interface SharedMemory {
  readonly id: number;
  readonly memory: WebAssembly.Memory;
  /** The address of the room that a thread packs matrices in. */
  packingOf(thread: number): number;
}

/** The kernels of the calling thread, which of them to run, and any generated code that they run. `Arena.begin` says more. */
export interface Task {
  readonly kernels: Record<string, (from: number, to: number, ...rest: number[]) => number>;
  readonly name: string;
  readonly inTurn: string | undefined;
  readonly generated: Binary | undefined;
  readonly onRange?: (range: number) => void;
}

export class Pool {
  readonly threads: number;
  /** Whether a job is running. Work inside one is not shared out again. */
  busy = false;
  readonly #control = new Int32Array(new SharedArrayBuffer(512));
  readonly #bounds = new Int32Array(new SharedArrayBuffer(4 * (MOST_RANGES + 1)));
  readonly #numbers = new Float64Array(new SharedArrayBuffer(8 * 32));
  readonly #results = new Float64Array(new SharedArrayBuffer(8 * MOST_RANGES));
  readonly #names: string[];
  readonly #workers: {
    stop(): void;
    port: { postMessage(message: unknown): void };
    sent: WeakMap<SharedMemory | Binary, number>;
  }[] = [];
  #jobs = 0;

  constructor(threads: number, module: WebAssembly.Module) {
    const { Worker, MessageChannel } = builtin("node:worker_threads");
    this.threads = threads;
    this.#names = WebAssembly.Module.exports(module).map(({ name }) => name);
    const shared = {
      control: this.#control,
      bounds: this.#bounds,
      numbers: this.#numbers,
      results: this.#results,
      module,
      names: this.#names,
    };
    for (let thread = 1; thread < threads; thread++) {
      const { port1, port2 } = new MessageChannel();
      try {
        const worker = new Worker(WORKER, {
          eval: true,
          execArgv: [],
          env: {},
          // A worker has little code, and Node aborts if it cannot reserve the addresses for it.
          resourceLimits: { codeRangeSizeMb: 16 },
          workerData: { ...shared, thread, port: port2 },
          transferList: [port2],
        });
        // A worker that cannot start takes no ranges, and the others do its share.
        worker.on("error", () => port1.close()).unref();
        this.#workers.push({ stop: () => worker.terminate(), port: port1, sent: new WeakMap() });
      } catch {
        break;
      }
    }
  }

  /** Starts a kernel on each range between two bounds. The caller joins in to get the results, which last until the next job. */
  start(memory: SharedMemory, task: Task, bounds: readonly number[], numbers: readonly number[]): () => Float64Array {
    const control = this.#control;
    const { name, inTurn, generated } = task;
    const count = bounds.length - 1;
    for (const [at, { port, sent }] of this.#workers.entries()) {
      const epoch = Atomics.load(control, EPOCHS + at + 1);
      if (sent.get(memory) !== epoch)
        port.postMessage({ id: memory.id, memory: memory.memory, packing: memory.packingOf(at + 1) });
      sent.set(memory, epoch);
      if (!generated || sent.get(generated) === epoch) continue;
      port.postMessage({ id: generated.id, generated: generated.moduleFor(true) });
      sent.set(generated, epoch);
    }
    this.#bounds.set(bounds);
    this.#numbers.set(numbers);
    control.set([count, this.#names.indexOf(name), memory.id, numbers.length, 0, generated?.id ?? 0], COUNT);
    control[IN_TURN] = inTurn ? this.#names.indexOf(inTurn) : -1;
    Atomics.store(control, TURN, 0);
    Atomics.store(control, DONE, 0);
    this.#jobs = (this.#jobs + 1) % 2 ** 18;
    Atomics.store(control, TICKET, this.#jobs * (MOST_RANGES + 1) + count);
    Atomics.notify(control, TICKET);
    this.busy = true;
    return () => this.#finish(task, bounds, numbers);
  }

  #finish(
    { kernels, name, inTurn, onRange }: Task,
    bounds: readonly number[],
    numbers: readonly number[],
  ): Float64Array {
    const control = this.#control;
    const count = bounds.length - 1;
    let failure: unknown;
    const call = (kernel: string, range: number): number => {
      try {
        if (kernel === name) onRange?.(range);
        return kernels[kernel](bounds[range], bounds[range + 1], ...numbers);
      } catch (error) {
        failure = error;
        return 0;
      }
    };
    for (
      let ticket = Atomics.load(control, TICKET);
      (ticket & MOST_RANGES) > 0;
      ticket = Atomics.load(control, TICKET)
    ) {
      if (Atomics.compareExchange(control, TICKET, ticket, ticket - 1) !== ticket) continue;
      const range = count - (ticket & MOST_RANGES);
      this.#results[range] = call(name, range);
      if (inTurn) {
        this.#await(TURN, range, TURN_SPINS);
        this.#results[range] += call(inTurn, range);
        Atomics.store(control, TURN, range + 1);
        Atomics.notify(control, TURN);
      }
      Atomics.add(control, DONE, 1);
    }
    this.#await(DONE, count, SPINS);
    this.busy = false;
    if (failure || control[FAILED]) throw failure ?? new Error(`The kernel ${name} failed on another thread.`);
    return this.#results.subarray(0, count);
  }

  /** Waits until a counter has reached a value. */
  #await(counter: number, value: number, mostSpins: number): void {
    const control = this.#control;
    for (let spins = 0, now = Atomics.load(control, counter); now < value; now = Atomics.load(control, counter))
      if (spins++ > mostSpins) Atomics.wait(control, counter, now);
  }

  stop(): void {
    for (const worker of this.#workers) worker.stop();
  }
}
