import sax from "sax";
import { MAX_NESTING, MAX_XML_ELEMENTS, overLimit } from "../limits.ts";
import { failAt, parseNumbers, quote, type Fail } from "./text.ts";

const CDATA_COMMENT_OR_AMPERSAND =
  /<!\[CDATA\[[^]*?(?:\]\]>|$)|<!--[^]*?(?:-->|$)|&(?!(?:#\d+|#x[\da-fA-F]+|amp|lt|gt|quot|apos);)/g;

export class XmlElement {
  readonly children: XmlElement[] = [];
  text = "";

  constructor(
    readonly tag: string,
    readonly attributes: Readonly<Record<string, string | undefined>>,
    readonly file: string,
    readonly line: number,
  ) {}

  get place(): string {
    return `${this.file}:${this.line}`;
  }

  fail(cause: string): never {
    return failAt(this.place)(`<${this.tag}> ${cause}`);
  }

  /** An element that the file implies at this one's place. */
  make(
    tag: string,
    children: readonly XmlElement[] = [],
    attributes: XmlElement["attributes"] = {},
  ): XmlElement {
    const element = new XmlElement(tag, attributes, this.file, this.line);
    for (const child of children) element.children.push(child);
    return element;
  }

  child(tag: string): XmlElement | undefined {
    return this.children.find((child) => child.tag === tag);
  }

  all(tag: string): XmlElement[] {
    return this.children.filter((child) => child.tag === tag);
  }

  /** Undefined if the child is missing or blank. */
  childText(tag: string): string | undefined {
    return this.child(tag)?.text.trim() || undefined;
  }

  numbers(count?: number): number[] {
    const numbers = parseNumbers(this.text, (cause) => this.fail(`is invalid: ${cause}`));
    if (count === undefined || numbers.length === count) return numbers;
    return this.fail(`needs ${count} ${count === 1 ? "number" : "numbers"} but has ${numbers.length}`);
  }
}

/** The root element. Entities are never expanded, and nothing outside the text is read. */
export function parseXml(text: string, file: string): XmlElement {
  const parser = sax.parser(true);
  const fail: Fail = (cause) => failAt(`${file}:${parser.line + 1}`)(cause);
  const document = new XmlElement("", {}, file, 0);
  const open = [document];
  let elements = 0;
  parser.onerror = ({ message }) =>
    fail(`invalid XML: ${message.split("\n")[0].slice(0, 100).toLowerCase()}`);
  parser.ondoctype = parser.onsgmldeclaration = (declaration) => {
    if (declaration.includes("ENTITY")) fail("XML entity declarations are refused; write the values out");
  };
  parser.onopentag = ({ name, attributes }) => {
    if (++elements > MAX_XML_ELEMENTS) fail(overLimit(MAX_XML_ELEMENTS, "XML elements"));
    if (open.length > MAX_NESTING) fail(overLimit(MAX_NESTING, "levels of XML elements"));
    const element = new XmlElement(name, attributes as Record<string, string>, file, parser.line + 1);
    open[open.length - 1].children.push(element);
    open.push(element);
  };
  parser.onclosetag = () => void open.pop();
  parser.ontext = parser.oncdata = (content) => void (open[open.length - 1].text += content);
  parser.write(tidy(text, file));
  const unclosed = open[open.length - 1];
  if (unclosed !== document)
    fail(`the file is truncated: <${unclosed.tag}> of line ${unclosed.line} never ends`);
  parser.close();
  document.children[1]?.fail("is a second root element");
  return document.children[0] ?? failAt(file)("the file is empty or holds no XML");
}

/** Gazebo allows "--" within a comment and a bare "&", which XML does not. Line numbers are kept. */
function tidy(text: string, file: string): string {
  return text.replace(CDATA_COMMENT_OR_AMPERSAND, (found, at: number) => {
    if (found === "&") return "&amp;";
    const isComment = found.startsWith("<!--");
    if (!found.endsWith(isComment ? "-->" : "]]>")) {
      const [what, end] = isComment ? ["comment", "-->"] : ["CDATA section", "]]>"];
      const place = `${file}:${text.slice(0, at).split("\n").length}`;
      failAt(place)(`the ${what} ${quote(found.slice(0, 100).split("\n")[0])} is never closed with ${end}`);
    }
    return isComment ? found.replace(/[^\n]+/g, "") : found;
  });
}
