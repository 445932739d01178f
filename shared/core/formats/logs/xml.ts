import { TableError } from "../csv/errors.ts";
import { createAttributeReader, scanTags, unescapeXml } from "../xlsx/parts.ts";
import type { Tree } from "./json.ts";

/** Set by hand, so that the tree fits in memory. */
const XML_LIMITS = { depth: 32, elements: 2 ** 21 };
const NAME = String.raw`[^\s/<>!?]+`;
const ATTRIBUTE = /\s([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;
const nameOf = createAttributeReader("name");

interface XmlElement {
  name: string;
  attributes: string;
  text: string;
  children?: Map<string, XmlElement[]>;
}

/** With no declaration, a closing tag tells XML from a table whose headings are in angle brackets. */
export const isXml = (text: Buffer): boolean =>
  /^\s*<(\?xml|(?!html)\w[^>]*>\s*<.*(<\/|\/>))/s.test(text.toString("latin1", 0, 1000));

/** Comments go, a CDATA section becomes plain text, and only a tag's end is written `>`. */
const simplify = (xml: Buffer): Buffer =>
  Buffer.from(
    xml
      .toString()
      .replace(/<!--.*?(?:-->|$)|<!\[CDATA\[(.*?)(?:\]\]>|$)/gs, (_, text = "") =>
        text.replaceAll("&", "&amp;").replaceAll("<", "&lt;"),
      )
      .replace(/=(?:"[^"<]*"|'[^'<]*')/g, (value) => value.replaceAll(">", "&gt;")),
  );

/**
 * XML as the JSON that says the same. Attributes and children are keys, and a name that is repeated anywhere is a list
 * everywhere. Entities that the file declares are not expanded.
 */
export function parseXml(xml: Buffer): Tree {
  const open: XmlElement[] = [{ name: "", attributes: "", text: "" }];
  const repeated = new Set<string>();
  let count = 0;
  scanTags(simplify(xml), NAME, (name, attributes, text) => {
    // A closing tag also closes whatever was left open inside it.
    if (name.startsWith("/")) {
      const at = open.findLastIndex((one) => `/${one.name}` === name);
      if (at > 0) open.length = at;
      return;
    }
    if (open.length > XML_LIMITS.depth || ++count > XML_LIMITS.elements)
      throw new TableError(`The XML is over the limit of ${XML_LIMITS.elements} elements, ${XML_LIMITS.depth} deep.`);
    const [parent, element] = [open[open.length - 1], { name, attributes, text: text.trim() }];
    parent.children ??= new Map();
    // A database writes <field name="systolic">.
    const field = /^(field|col(umn)?)$/i.test(name) ? nameOf(attributes) : undefined;
    const key = field ?? name;
    if (field) element.attributes = "";
    if (parent.children.get(key)?.push(element)) repeated.add(key);
    else parent.children.set(key, [element]);
    open.push(element);
  });
  // A file that is cut short may end inside a number.
  open[open.length - 1].text = "";

  function toValue({ attributes, text, children }: XmlElement): unknown {
    const members: [string, unknown][] = [...attributes.matchAll(ATTRIBUTE)]
      .filter(([, key]) => !/^(xmlns|xsi:)/.test(key))
      .map(([, key, double, single]) => [key, unescapeXml(double ?? single)]);
    for (const [name, elements] of children ?? [])
      members.push([name, repeated.has(name) ? elements.map(toValue) : toValue(elements[0])]);
    if (members.length === 0) return unescapeXml(text);
    return Object.fromEntries(text ? [...members, ["value", unescapeXml(text)]] : members);
  }
  return { values: [...(open[0].children?.values() ?? [])].flat().map(toValue), isCut: open.length > 1 };
}
