import { pageAround } from "@ritzfem/viewer/html";
import { GALLERY, PLAYGROUND_SCRIPT } from "./page.generated.ts";

/** The playground as one HTML file, with its worker and the examples inside. It needs no server. */
export function playgroundPage(): Uint8Array {
  return pageAround(PLAYGROUND_SCRIPT, "ritzfem playground", new TextEncoder().encode(GALLERY));
}
