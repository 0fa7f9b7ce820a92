import { InputError } from "@ritzfem/base";

/** In pixels. The default is 1600 by 1200, and one that is given alone keeps that shape. */
export interface PictureSize {
  readonly width?: number;
  readonly height?: number;
}

const LEAST = 200;
/** Chromium shrinks a drawing buffer of much more than this squared. */
const MOST = 5000;
/** The legend is as large beside the model as it is in a window of about this size. */
const WINDOW = { width: 800, height: 600 };

/** The window that gives a picture of some size, and how many of the picture's pixels stand for one of its own. */
export function viewportOf(size: PictureSize): Required<PictureSize> & { readonly pixelRatio: number } {
  const shape = WINDOW.width / WINDOW.height;
  const { width = size.height === undefined ? 2 * WINDOW.width : Math.round(size.height * shape) } = size;
  const { height = Math.round(width / shape) } = size;
  if (![width, height].every((length) => Number.isInteger(length) && length >= LEAST && length <= MOST))
    throw new InputError(`A picture is from ${LEAST} to ${MOST} pixels wide and high, not ${width} × ${height}.`);
  let pixelRatio = Math.max(1, Math.round(Math.min(width / WINDOW.width, height / WINDOW.height)));
  while (width % pixelRatio !== 0 || height % pixelRatio !== 0) pixelRatio--;
  return { width: width / pixelRatio, height: height / pixelRatio, pixelRatio };
}
