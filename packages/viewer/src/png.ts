// The picture and its overlay as one image.
import { InputError } from "@ritzfem/base";
import { html } from "./dom.ts";

/** It reads the canvas and the overlay at once, so they may be drawn again while it waits. */
export async function pngOf(
  canvas: HTMLCanvasElement,
  overlay: SVGElement,
  { width, height, paper }: { width: number; height: number; paper: string },
): Promise<Blob> {
  const sheet = html("canvas", { width, height });
  const pen = sheet.getContext("2d") as CanvasRenderingContext2D;
  pen.fillStyle = paper;
  pen.fillRect(0, 0, width, height);
  pen.drawImage(canvas, 0, 0);
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(overlay).replace(/\p{Cc}/gu, " "))}`;
  await image.decode();
  pen.drawImage(image, 0, 0, width, height);
  return new Promise((resolve, reject) =>
    sheet.toBlob((blob) =>
      blob ? resolve(blob) : reject(new InputError(`An image of ${width} × ${height} pixels cannot be made.`)),
    ),
  );
}
