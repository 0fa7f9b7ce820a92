// XML as a small tree whose elements know their line.
import { InputError } from "@ritzfem/base";
import { SaxesParser } from "saxes";

/** An element. Names of elements and attributes match in any letter case. */
export class XmlElement {
  readonly name: string;
  readonly children: XmlElement[] = [];
  text = "";
  private readonly attributes: Map<string, string>;
  readonly place: { readonly file: string; readonly line: number };

  constructor(name: string, attributes: Record<string, string>, file: string, line: number) {
    this.name = name;
    this.attributes = new Map(Object.entries(attributes).map(([key, value]) => [key.toLowerCase(), value]));
    this.place = { file, line };
  }

  get(attribute: string): string | undefined {
    return this.attributes.get(attribute.toLowerCase());
  }

  /** An attribute that is a whole number from 0. */
  count(attribute: string, fallback?: number): number {
    const text = this.get(attribute)?.trim();
    const value = text ? Number(text) : fallback;
    if (value !== undefined && Number.isSafeInteger(value) && value >= 0) return value;
    throw this.error(`<${this.name}> needs a whole number for ${attribute}${text ? `, not "${text}"` : ""}.`);
  }

  all(name: string): XmlElement[] {
    return this.children.filter((child) => child.name.toLowerCase() === name.toLowerCase());
  }

  /** The first child of this name, which must be there. */
  one(name: string): XmlElement {
    const [child] = this.all(name);
    if (!child) throw this.error(`<${this.name}> has no <${name}>.`);
    return child;
  }

  error(cause: string): InputError {
    return new InputError(cause, this.place);
  }
}

/** The root element. Entities of the file's own are refused, since they can expand without bound. */
export function parseXml(text: string, file: string): XmlElement {
  const start = Math.max(0, text.search(/\S/));
  const skipped = text.slice(0, start).split("\n").length - 1;
  const parser = new SaxesParser();
  const refuse = (cause: string): never => {
    throw new InputError(cause, { file, line: parser.line + skipped });
  };
  const open = [new XmlElement("", {}, file, 1)];
  const addText = (piece: string): void => {
    open[open.length - 1].text += piece;
  };
  parser.on("error", ({ message }) => refuse(`This is not valid XML: ${message.replace(/^\d+:\d+: /, "")}`));
  parser.on("doctype", (doctype) => /<!ENTITY/i.test(doctype) && refuse("XML entities are not allowed."));
  parser.on("opentag", ({ name, attributes }) => {
    const element = new XmlElement(name, attributes, file, parser.line + skipped);
    open[open.length - 1].children.push(element);
    open.push(element);
  });
  parser.on("closetag", () => open.pop());
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.write(text.slice(start)).close();
  return open[0].children[0];
}

/** Text that is safe in an element or a quoted attribute of XML or HTML. */
export function escapeXml(text: string): string {
  return text
    .replace(/[\p{Cc}\ufffe\uffff]/gu, " ")
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
