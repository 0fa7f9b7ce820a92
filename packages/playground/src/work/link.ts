// A problem in the fragment of an address: `#problem=LENGTH.DATA`. The data are gzip in base64url, of a line of JSON and
// then the bytes of each file. The length tells a link that was cut short from one that was damaged.
import { InputError } from "@ritzfem/base";
import { DECK_FILE, PROBLEM_FILE } from "@ritzfem/input/wording";

/** Every browser takes an address of so many characters. */
export const LONGEST_LINK = 64_000;
/** A link may unpack to so many bytes. */
const LARGEST_CONTENT = 4 << 20;
const PREFIX = "problem=";
const DAMAGED = "This link is damaged. Ask for it again, or for the problem file.";
const TOO_LARGE = "This link holds more than a link may. Ask for the problem file instead.";

export interface Shared {
  readonly name: string;
  readonly text: string;
  readonly files: ReadonlyMap<string, Blob>;
  /** The sizes of the files that did not fit, by name. */
  readonly awaited: ReadonlyMap<string, number>;
}

type Sizes = [name: string, size: number][];

interface Header {
  readonly name: string;
  readonly text: string;
  readonly files: Sizes;
  readonly awaited: Sizes;
}

export function bytesOfBase64(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (letter) => letter.charCodeAt(0));
}

/** The fragment, unless it would be too long. */
async function encode({ name, text, files, awaited }: Shared): Promise<string | undefined> {
  const header: Header = {
    name,
    text,
    files: [...files].map(([file, { size }]) => [file, size]),
    awaited: [...awaited],
  };
  const content = new Blob([JSON.stringify(header), "\n", ...files.values()]);
  if (content.size > LARGEST_CONTENT) return undefined;
  const packed = await new Response(content.stream().pipeThrough(new CompressionStream("gzip"))).arrayBuffer();
  if ((packed.byteLength * 4) / 3 > LONGEST_LINK) return undefined;
  const letters = Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join("");
  const data = btoa(letters).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return `#${PREFIX}${data.length}.${data}`;
}

/** The fragment for a problem with as many of its files as fit, and the names of the others. */
export async function linkTo(problem: Shared): Promise<{ fragment: string; leftOut: string[] }> {
  const files = new Map([...problem.files].sort(([, a], [, b]) => a.size - b.size));
  const awaited = new Map(problem.awaited);
  for (;;) {
    const fragment = await encode({ ...problem, files, awaited });
    if (fragment) return { fragment, leftOut: [...awaited.keys()] };
    const largest = [...files].at(-1);
    if (!largest) throw new InputError(`${problem.name} is too large for a link. Save it, and send the file.`);
    files.delete(largest[0]);
    awaited.set(largest[0], largest[1].size);
  }
}

export function isLink(fragment: string): boolean {
  return fragment.startsWith(`#${PREFIX}`);
}

async function unpacked(data: string): Promise<Uint8Array<ArrayBuffer>> {
  const reader = new Blob([bytesOfBase64(data)]).stream().pipeThrough(new DecompressionStream("gzip")).getReader();
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    size += read.value.length;
    if (size > LARGEST_CONTENT) throw new InputError(TOO_LARGE);
    pieces.push(read.value);
  }
  return new Uint8Array(await new Blob(pieces).arrayBuffer());
}

function isName(name: unknown): name is string {
  return typeof name === "string" && /^[^\\/\p{Cc}]{1,255}$/u.test(name);
}

function areSizes(list: unknown): list is Sizes {
  return Array.isArray(list) && list.every((pair) => isName(pair?.[0]) && Number.isInteger(pair[1]) && pair[1] >= 0);
}

function contentOf(bytes: Uint8Array<ArrayBuffer>): Shared {
  let end = bytes.indexOf("\n".charCodeAt(0)) + 1;
  const { name, text, files, awaited } = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end))) as Header;
  const isProblem = isName(name) && (PROBLEM_FILE.test(name) || DECK_FILE.test(name)) && typeof text === "string";
  if (!isProblem || !areSizes(files) || !areSizes(awaited)) throw new InputError(DAMAGED);
  const blobs = files.map(([file, size]): [string, Blob] => {
    end += size;
    return [file, new Blob([bytes.subarray(end - size, end)])];
  });
  if (end !== bytes.length) throw new InputError(DAMAGED);
  return { name, text, files: new Map(blobs), awaited: new Map(awaited) };
}

export async function problemIn(fragment: string): Promise<Shared> {
  // A mail program may wrap a link, or take the full stop after it for a part of it.
  const joined = fragment.slice(PREFIX.length + 1).replace(/\s|%(20|0A|0D)/gi, "");
  const [, stated = "", data = ""] = /^(\d*)\.?(.*)$/.exec(joined) ?? [];
  const length = Number(stated);
  if (Math.max(length, data.length) > 2 * LONGEST_LINK) throw new InputError(TOO_LARGE);
  if (data.length < length || data === "") {
    const count = data === "" ? "" : `: it has ${data.length} of its ${length} characters`;
    throw new InputError(`This link was cut short${count}. Copy the whole of it, or ask for the problem file.`);
  }
  try {
    return contentOf(await unpacked(data.slice(0, length)));
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(DAMAGED);
  }
}
