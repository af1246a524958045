// The package of an Excel workbook (ECMA-376): a zip file of XML parts, written as a stream.
import { unzipSync, Zip, ZipDeflate } from "fflate/browser";
import { utf8 } from "../../model/encoding.ts";

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = "http://schemas.openxmlformats.org";
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPES = "application/vnd.openxmlformats-officedocument.spreadsheetml";
const LONGEST_NAME = 31;

/** Equal results make equal files, and so keep their ETag. */
const MODIFIED = new Date(2000, 0, 1);

/** A cell names its style by its place in `STYLE_SHEET`. */
export const STYLE = { heading: 1, date: 2, dateTime: 3, quoted: 4, integer: 5 };

const STYLE_SHEET = [
  '<numFmts count="2"><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/>',
  '<numFmt numFmtId="165" formatCode="yyyy\\-mm\\-dd\\ hh:mm:ss"/></numFmts>',
  '<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>',
  '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>',
  '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>',
  '<borders count="1"><border/></borders>',
  '<cellStyleXfs count="1"><xf/></cellStyleXfs>',
  '<cellXfs count="6"><xf/><xf fontId="1" applyFont="1"/>',
  '<xf numFmtId="164" applyNumberFormat="1"/><xf numFmtId="165" applyNumberFormat="1"/>',
  '<xf quotePrefix="1"/><xf numFmtId="1" applyNumberFormat="1"/></cellXfs>',
  '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>',
].join("");

/** The start of a part, up to the attributes of its root. */
export function opening(root: string): string {
  return `${DECLARATION}<${root} xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
}

export class Workbook {
  readonly #zip: Zip;
  readonly #names: string[] = [];

  constructor(emit: (bytes: Uint8Array) => void) {
    this.#zip = new Zip((error, bytes) => {
      if (error) throw error;
      emit(bytes);
    });
  }

  /** Gives the name that the sheet got, and the function that takes its XML in pieces. */
  addSheet(wanted: string): { name: string; write(xml: Uint8Array, last: boolean): void } {
    const name = freeName(wanted, this.#names);
    this.#names.push(name);
    const part = this.#open(sheetPath(this.#names.length));
    return { name, write: (xml, last) => part.push(xml, last) };
  }

  close(): void {
    const each = (write: (number: number, name: string) => string): string =>
      this.#names.map((name, index) => write(index + 1, name)).join("");
    const sheets = each((n, name) => `<sheet name="${escapeXml(name)}" sheetId="${n}" r:id="r${n}"/>`);
    const parts = {
      "xl/workbook.xml": `${opening("workbook")} xmlns:r="${RELATIONS}"><sheets>${sheets}</sheets></workbook>`,
      "xl/styles.xml": `${opening("styleSheet")}>${STYLE_SHEET}</styleSheet>`,
      "xl/_rels/workbook.xml.rels": relations(
        relation(0, "styles", "styles.xml") + each((n) => relation(n, "worksheet", `worksheets/sheet${n}.xml`)),
      ),
      "_rels/.rels": relations(relation(0, "officeDocument", "xl/workbook.xml")),
      "[Content_Types].xml": contentTypes(each((n) => contentType(sheetPath(n), "worksheet"))),
    };
    for (const [path, xml] of Object.entries(parts)) this.#open(path).push(utf8(xml), true);
    this.#zip.end();
  }

  #open(path: string): ZipDeflate {
    const part = Object.assign(new ZipDeflate(path, { level: 3 }), { mtime: MODIFIED });
    this.#zip.add(part);
    return part;
  }
}

/** The sheet of a workbook of ours. It holds its own texts, so it can stand in any other. */
export function sheetOf(workbook: Uint8Array): Uint8Array {
  return unzipSync(workbook, { filter: ({ name }) => name === sheetPath(1) })[sheetPath(1)] as Uint8Array;
}

export function escapeXml(text: string): string {
  return text.replace(/[&<>"\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Excel refuses a name that is long, has one of a few marks, or differs from another in case alone. */
function freeName(wanted: string, taken: string[]): string {
  const plain = wanted.replace(/[\\/?*[\]:\p{Cc}\uFFFE\uFFFF]/gu, "-");
  const used = new Set([...taken, "History"].map((name) => name.toLowerCase()));
  for (let count = 1; ; count++) {
    const suffix = count === 1 ? "" : ` (${count})`;
    const stem = plain.slice(0, LONGEST_NAME - suffix.length).replace(/^'|'$|\p{Cs}/gu, "-");
    if (!used.has((stem + suffix).toLowerCase())) return stem + suffix;
  }
}

function sheetPath(number: number): string {
  return `xl/worksheets/sheet${number}.xml`;
}

function relation(number: number, type: string, target: string): string {
  return `<Relationship Id="r${number}" Type="${RELATIONS}/${type}" Target="${target}"/>`;
}

function relations(content: string): string {
  return `${DECLARATION}<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${content}</Relationships>`;
}

function contentType(path: string, type: string): string {
  return `<Override PartName="/${path}" ContentType="${TYPES}.${type}+xml"/>`;
}

function contentTypes(sheets: string): string {
  return [
    `${DECLARATION}<Types xmlns="${SCHEMAS}/package/2006/content-types">`,
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
    '<Default Extension="xml" ContentType="application/xml"/>',
    contentType("xl/workbook.xml", "sheet.main"),
    contentType("xl/styles.xml", "styles"),
    `${sheets}</Types>`,
  ].join("");
}
