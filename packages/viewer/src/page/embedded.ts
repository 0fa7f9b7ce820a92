import { joinPieces } from "@ritzfem/base";
import { Base64Reader } from "@ritzfem/formats/internal";
import { gunzipSync } from "fflate";

/** The data that `pageAround` put in this page, if any. */
export function embeddedData(): Uint8Array | undefined {
  const pieces = Array.from(document.querySelectorAll('script[type="application/octet-stream"]'), (block) =>
    new Base64Reader(new TextEncoder().encode(block.textContent ?? "")).take(Number.POSITIVE_INFINITY),
  );
  return pieces.length > 0 ? gunzipSync(joinPieces(pieces)) : undefined;
}
