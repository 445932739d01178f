import { bufferOf } from "../bytes/binary.ts";
import { TableError } from "../csv/errors.ts";

/** What a sheet's cells refer to, from the workbook's other parts (ECMA-376, part 1, section 18). */
export interface Workbook {
  strings: string[];
  /** By style number: whether it shows a number as a date or a time. */
  dateStyles: boolean[];
  /** The day that a date's number counts from. */
  firstDayMs: number;
}

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
const BUILT_IN_DATE_FORMAT = /^(1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/;

/** Calls `visit` for each named tag with the text that follows it. A closing tag's name starts with a slash. */
export function scanTags(
  xml: Uint8Array | undefined,
  names: string,
  visit: (name: string, attributes: string, text: string) => void,
): void {
  const text = xml ? bufferOf(xml).toString() : "";
  if (text.includes("<![CDATA["))
    throw new TableError("The xlsx file needs CDATA sections, which are not supported. Save it again.");
  const tags = new RegExp(String.raw`<(/?)(?:\w+:)?(${names})(?=[\s/>])([^<>]*)>([^<]*)`, "g");
  for (let tag = tags.exec(text); tag; tag = tags.exec(text)) {
    const isEmpty = tag[3].endsWith("/");
    visit(tag[1] + tag[2], tag[3], isEmpty ? "" : tag[4]);
    if (isEmpty) visit(`/${tag[2]}`, "", "");
  }
}

/** Gives a function that reads one attribute from a tag's attributes. */
export function createAttributeReader(name: string): (attributes: string) => string | undefined {
  const pattern = new RegExp(String.raw`\s${name}\s*=\s*(?:"([^"]*)"|'([^']*)')`);
  return (attributes) => {
    const match = pattern.exec(attributes);
    return match?.[1] ?? match?.[2];
  };
}

export function unescapeXml(text: string): string {
  return text.replace(
    /&(?:#(\d{1,7}|x[\da-f]{1,6})|(amp|lt|gt|quot|apos));|_x([\da-f]{4})_/gi,
    (whole, number, name, unit) => {
      if (name) return ENTITIES[name] ?? whole;
      const code = Number(unit ? `0x${unit}` : `0${number}`);
      return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
    },
  );
}

function readStrings(xml: Uint8Array | undefined): string[] {
  const strings: string[] = [];
  let isPhonetic = false;
  scanTags(xml, "si|t|rPh", (name, _, text) => {
    if (name === "si") strings.push("");
    else if (name.endsWith("rPh")) isPhonetic = name === "rPh";
    else if (name === "t" && !isPhonetic && strings.length > 0) strings[strings.length - 1] += unescapeXml(text);
  });
  return strings;
}

function readDateStyles(xml: Uint8Array | undefined): boolean[] {
  const [idOf, codeOf] = [createAttributeReader("numFmtId"), createAttributeReader("formatCode")];
  const isDateById = new Map<string, boolean>();
  const styles: boolean[] = [];
  let inCellStyles = false;
  scanTags(xml, "numFmt|cellXfs|xf", (name, attributes) => {
    const id = idOf(attributes) ?? "";
    if (name === "numFmt") {
      // Quoted and escaped text, colours and locales aside, a date's format is the only kind with these letters.
      const code = unescapeXml(codeOf(attributes)?.slice(0, 1000) ?? "").replace(
        /"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]/gi,
        "",
      );
      isDateById.set(id, /[dmyhs]/i.test(code));
    } else if (name.endsWith("cellXfs")) inCellStyles = name === "cellXfs";
    else if (name === "xf" && inCellStyles) styles.push(isDateById.get(id) ?? BUILT_IN_DATE_FORMAT.test(id));
  });
  return styles;
}

export function readWorkbook(open: (part: string) => Uint8Array | undefined): Workbook {
  let firstDayMs = Date.UTC(1899, 11, 30);
  scanTags(open("workbook"), "workbookPr", (_, attributes) => {
    if (/date1904=["'](1|true)/.test(attributes)) firstDayMs = Date.UTC(1904, 0, 1);
  });
  return { strings: readStrings(open("sharedstrings")), dateStyles: readDateStyles(open("styles")), firstDayMs };
}
