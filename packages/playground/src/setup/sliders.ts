// A slider for each parameter of a problem file that is a plain number. Moving one rewrites the number in the text.
import { html } from "@ritzfem/viewer/internal";
import { isScalar } from "yaml";
import { entriesAlong, entriesIn, type Parsed, parse, startOf } from "../text/read.ts";
import { splice } from "../text/splices.ts";
import { lookUp, Numeral, pathIn } from "../text/values.ts";

interface Parameter {
  readonly name: string;
  readonly number: Numeral;
  /** Where its number stands in the text. */
  readonly from: number;
  readonly to: number;
}

/** A parameter that is swept has no one value to slide. */
function parametersIn(parsed: Parsed): Parameter[] {
  const { text, data } = parsed;
  const [holder] = data ? entriesAlong(parsed, pathIn(data, ["parameters"])) : [];
  return entriesIn(text, holder?.node).flatMap(({ step, node, end }) => {
    const number = isScalar(node) && node.value;
    const slides =
      number instanceof Numeral && Number.isFinite(number.value) && lookUp(data, "sweep", step) === undefined;
    return slides ? [{ name: String(step), number, from: startOf(node), to: end }] : [];
  });
}

/** From a tenth of the start to ten times it, or from -1 to 1 if that is 0. A small count stays whole. */
function valueAt(start: number, position: number, whole: boolean): number {
  if (start === 0) return position;
  const value = position === 0 ? start : Number((start * 10 ** position).toPrecision(3));
  return whole ? Math.max(1, Math.round(value)) : value;
}

export function slidersFor(parsed: Parsed, read: () => string, write: (text: string) => void): HTMLElement[] {
  return parametersIn(parsed).map(({ name, number }) => {
    const shown = html("output", {}, number.text);
    const counts = (parsed.text.match(/cells:\s*(\[[^\]]*\]|\w+)/gi) ?? []).some((line) =>
      line.split(/\W+/).includes(name),
    );
    const oninput = (): void => {
      const text = read();
      const now = parametersIn(parse(text)).find((each) => each.name === name);
      if (!now) return;
      const value = valueAt(number.value, slider.valueAsNumber, counts);
      const spelled = Math.abs(value) >= 1e6 ? value.toExponential().replace("e+", "e") : String(value);
      shown.textContent = value === number.value ? number.text : spelled;
      write(splice(text, now.from, now.to, shown.textContent));
    };
    const slider = html("input", { type: "range", min: -1, max: 1, step: 0.02, value: 0, "aria-label": name, oninput });
    return html("label", { class: "parameter" }, html("span", {}, name), slider, shown);
  });
}
