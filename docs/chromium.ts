import { type Browser, chromium } from "playwright-core";
import { findBrowser } from "../packages/viewer/src/browser/node.ts";

const FLAGS = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

/** The browser that CHROMIUM names, or the one that draws the command's pictures. */
export const chromiumPath: string | undefined = process.env.CHROMIUM ?? findBrowser();

/** A browser that draws in software, so that it gives the same pixels on every machine. */
export function launchChromium(): Promise<Browser> {
  if (!chromiumPath) throw new Error("Chromium is missing; apt-get install chromium");
  return chromium.launch({
    executablePath: chromiumPath,
    args: [...FLAGS, "--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
  });
}
