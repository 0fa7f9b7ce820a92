// The picture and its overlay as one image.
import { InputError } from "@ritzfem/base";
import { html } from "./dom.ts";

/** Whether all that was copied from the canvas is of one colour. */
function isBlank(pen: CanvasRenderingContext2D, { width, height }: HTMLCanvasElement): boolean {
  const sheet = pen.canvas;
  if (Math.min(width, height, sheet.width, sheet.height) < 1) return true;
  const { data } = pen.getImageData(0, 0, Math.min(width, sheet.width), Math.min(height, sheet.height));
  const pixels = new Uint32Array(data.buffer);
  return pixels.every((pixel) => pixel === pixels[0]);
}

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
  if (isBlank(pen, canvas))
    throw new InputError("The picture is blank: the view hides the whole model, or the browser has failed to draw it.");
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
