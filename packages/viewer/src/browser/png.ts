// Has a browser open the viewer's page and give its picture.
import { InputError, requireKnownKeys, tellTask } from "@ritzfem/base";
import type { ResultSource } from "@ritzfem/mesh";
import { shownResultsOf } from "@ritzfem/mesh/internal";
import { encodeHtml, type PageOptions } from "../html.ts";
import { type Send, withPage } from "./node.ts";
import { type PictureSize, viewportOf } from "./size.ts";

/** What a picture shows, and how large it is. */
export interface PngOptions extends PictureSize, Pick<PageOptions, "view"> {
  /** How long the browser may take. The default is a minute, and more for large results. */
  readonly timeoutSeconds?: number;
}

/** The page goes to the browser in pieces, and not as a file: one that is installed as a snap sees few folders. */
const PIECE = 2 ** 22;
const LEAST_SECONDS = 60;
const BYTES_PER_SECOND = 2e5;

interface Evaluated {
  readonly result: { readonly value: string };
  readonly exceptionDetails?: { readonly text: string; readonly exception?: { readonly description?: string } };
}

async function evaluate(send: Send, expression: string): Promise<string> {
  const { result, exceptionDetails } = await send<Evaluated>("Runtime.evaluate", { expression, awaitPromise: true });
  if (!exceptionDetails) return result.value;
  const { text, exception: { description = text } = {} } = exceptionDetails;
  throw new InputError(description.split("\n")[0].replace(/^\w+: /, ""));
}

async function load(send: Send, page: Uint8Array): Promise<void> {
  const decoder = new TextDecoder();
  for (let at = 0; at < page.length; at += PIECE) {
    const text = decoder.decode(page.subarray(at, at + PIECE), { stream: true });
    await evaluate(send, `document.write(${JSON.stringify(text)})`);
  }
  await evaluate(send, "document.close()");
}

export async function drawPng(browser: string, source: ResultSource, options: PngOptions): Promise<Uint8Array> {
  requireKnownKeys(options, ["view", "width", "height", "timeoutSeconds"]);
  const { width, height, pixelRatio } = viewportOf(options);
  // What the page shows beside the picture would take room from it.
  const { warnings: _warnings, ...results } = shownResultsOf(source);
  const page = encodeHtml(results, { view: { ...options.view, panel: false, report: false } });
  const { timeoutSeconds = LEAST_SECONDS + Math.round(page.length / BYTES_PER_SECOND) } = options;
  tellTask("Drawing");
  const address = await withPage(browser, timeoutSeconds, async (send) => {
    await send("Emulation.setDeviceMetricsOverride", { width, height, deviceScaleFactor: 1, mobile: false });
    await send("Emulation.setEmulatedMedia", { features: [{ name: "prefers-color-scheme", value: "light" }] });
    await load(send, page);
    const read =
      "(blob) => new Promise((done) => Object.assign(new FileReader(), { onload: (event) => done(event.target.result) }).readAsDataURL(blob))";
    return evaluate(send, `viewer.toPng(${pixelRatio}).then(${read})`);
  });
  const bytes = Uint8Array.from(atob(address.slice(address.indexOf(",") + 1)), (letter) => letter.charCodeAt(0));
  const header = new DataView(bytes.buffer);
  const drawn = [16, 20].map((at) => header.getUint32(at)).join(" × ");
  const asked = [width, height].map((length) => length * pixelRatio).join(" × ");
  if (drawn !== asked) throw new InputError(`The browser drew ${drawn} pixels, and not ${asked}.`);
  return bytes;
}
