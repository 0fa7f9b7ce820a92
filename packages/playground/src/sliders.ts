// A slider for each parameter of a problem file that is a plain number. Moving one rewrites the number in the text.
import { html } from "@ritzfem/viewer/internal";
import { isMap, isScalar, parseDocument } from "yaml";

interface Parameter {
  readonly name: string;
  readonly value: number;
  /** Where its number stands in the text. */
  readonly range: readonly number[];
}

function parametersIn(text: string): Parameter[] {
  const { contents, errors } = parseDocument(text);
  const entry =
    isMap(contents) && errors.length === 0
      ? contents.items.find(({ key }) => /^parameters$/i.test(String(key)))
      : undefined;
  return (isMap(entry?.value) ? entry.value.items : []).flatMap(({ key, value }) =>
    isScalar(value) && Number.isFinite(value.value)
      ? [{ name: String(key), value: value.value as number, range: value.range ?? [] }]
      : [],
  );
}

/** From a tenth of the start to ten times it, or from -1 to 1 if that is 0. A small count stays whole. */
function valueAt(start: number, position: number, whole: boolean): number {
  if (start === 0) return position;
  const value = position === 0 ? start : Number((start * 10 ** position).toPrecision(3));
  return whole ? Math.max(1, Math.round(value)) : value;
}

export function slidersFor(read: () => string, write: (text: string) => void): HTMLElement[] {
  return parametersIn(read()).map(({ name, value: start }) => {
    const shown = html("output", {}, String(start));
    const counts = (read().match(/cells:\s*(\[[^\]]*\]|\w+)/gi) ?? []).some((line) => line.split(/\W+/).includes(name));
    const oninput = (): void => {
      const text = read();
      const range = parametersIn(text).find((each) => each.name === name)?.range;
      if (!range) return;
      const value = valueAt(start, slider.valueAsNumber, counts);
      shown.textContent = Math.abs(value) >= 1e6 ? value.toExponential().replace("e+", "e") : String(value);
      write(text.slice(0, range[0]) + shown.textContent + text.slice(range[1]));
    };
    const slider = html("input", { type: "range", min: -1, max: 1, step: 0.02, value: 0, "aria-label": name, oninput });
    return html("label", { class: "parameter" }, html("span", {}, name), slider, shown);
  });
}
