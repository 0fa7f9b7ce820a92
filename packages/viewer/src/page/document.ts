// The HTML around a page's script. The page may load nothing from anywhere but its own origin.
import { joinPieces, tellTask } from "@ritzfem/base";
import { encodeBase64, escapeXml } from "@ritzfem/formats/internal";
import { Gzip } from "fflate";

const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval' blob:; worker-src blob:; style-src 'unsafe-inline'; img-src data: blob:; connect-src 'self'";
/** Data is split over several elements, since a browser limits the length of one text. */
const PIECE = 3 << 24;

const GZIPPED_AT_A_TIME = 2 ** 21;

function gzipped(data: Uint8Array): Uint8Array {
  const pieces: Uint8Array[] = [];
  const stream = new Gzip({ level: data.length > PIECE ? 1 : 6, mtime: 0 }, (piece) => pieces.push(piece));
  for (let at = 0; at < data.length; at += GZIPPED_AT_A_TIME) {
    tellTask("Compressing", at / data.length);
    stream.push(data.subarray(at, at + GZIPPED_AT_A_TIME), at + GZIPPED_AT_A_TIME >= data.length);
  }
  return joinPieces(pieces);
}

/** `data` goes in compressed and in base64, so nothing in it can end its element. */
export function pageAround(script: string, title: string, data?: Uint8Array): Uint8Array {
  const compressed = data ? gzipped(data) : new Uint8Array();
  const blocks = Array.from({ length: Math.ceil(compressed.length / PIECE) }, (_, at) => [
    '<script type="application/octet-stream">',
    encodeBase64(compressed.subarray(at * PIECE, (at + 1) * PIECE)),
    "</script>\n",
  ]);
  return joinPieces([
    `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,">
<title>${escapeXml(title)}</title>
<style>html, body { height: 100%; margin: 0; }</style>
</head>
<body>
<noscript>This page needs JavaScript.</noscript>
`,
    ...blocks.flat(),
    `<script>${script.replace(/<(?=\/script|!--)/gi, "\\x3c")}</script>\n</body>\n</html>\n`,
  ]);
}
