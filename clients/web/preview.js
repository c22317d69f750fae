// Lays a problem out as rows of a keyword and TeX, in whichever form it is typed.

import {Reader} from "./tex.js";

/** @typedef {import("./tex.js").Fault} Fault */
/** @typedef {{keyword: string, tex: string}} Row */

const KEYWORD = new RegExp(
  String.raw`(?:^[ \t]*(m(?:in|ax)imi[sz]e|solve|(?:sample|isolated)[ _-]+points(?: of)?|(?:image|roadmap)(?: of)?|` +
  String.raw`classify|lmi|points|variables|parameters|options|over|name)|\b(subject to|such that|s\.t\.))` +
  String.raw`(?![\p{L}\d_])(?![ \t]*[=<>!*/^])[ \t]*:?`, "gimu");

/**
 * @param {string[][]} rows of TeX
 * @returns {string}
 */
function matrixToTex(rows) {
  return `\\begin{pmatrix}${rows.map((row) => row.join(" & ")).join(" \\\\ ")}\\end{pmatrix} \\succeq 0`;
}

/**
 * @param {string} keyword
 * @param {string} body
 * @param {number} offset
 * @param {Reader} reader
 * @returns {string[]} TeX for each row
 */
function readSection(keyword, body, offset, reader) {
  if (keyword === "lmi") {
    const rows = [...body.matchAll(/\[([^[\]]*)\]/g)].map((row) => [...row[1].matchAll(/[^,]+/g)].map((entry) => {
      const tex = reader.read(entry[0], offset + (row.index || 0) + 1 + (entry.index || 0));
      reader.finish();
      return tex;
    }));
    return rows.length ? [matrixToTex(rows)] : [];
  }
  const text = keyword === "points" ? body.replace(/\[/g, "(").replace(/\]/g, ")") : body;
  const rows = [...text.matchAll(/\S.*/g)].map((line) => reader.read(line[0], offset + (line.index || 0)));
  reader.finish();
  return rows;
}

/**
 * @param {string} source
 * @param {Fault[]} faults
 * @returns {Row[]}
 */
function layOutPlain(source, faults) {
  const text = source.replace(/#.*|^[ \t]*name\b(?![ \t]*[-+=<>!*/^]).*/gim, (ignored) => " ".repeat(ignored.length));
  const reader = new Reader(faults);
  const heads = [...text.matchAll(KEYWORD)];
  const msolve = heads.length ? null : text.match(/^\s*\S.*\n\s*\d+[ \t]*\n/);
  if (msolve) {
    return readSection("solve", text.slice(msolve[0].length), msolve[0].length, reader)
      .map((tex, row) => ({keyword: row ? "" : "solve", tex}));
  }
  const stray = text.slice(0, heads.length ? heads[0].index : undefined).match(/\S+/);
  if (stray) {
    faults.push({offset: stray.index || 0, length: stray[0].length, message: "begin with a keyword, such as solve or minimize"});
  }
  return heads.flatMap((head, i) => {
    const keyword = (head[1] || head[2]).toLowerCase();
    const start = (head.index || 0) + head[0].length;
    const rows = readSection(keyword, text.slice(start, i + 1 < heads.length ? heads[i + 1].index : undefined), start, reader);
    return (rows.length ? rows : [""]).map((tex, row) => ({keyword: row ? "" : keyword, tex}));
  });
}

/**
 * Where a character of a string is in the JSON text, or -1.
 * @param {string} source
 * @param {unknown} value
 * @param {number} offset within the value
 * @returns {number}
 */
function offsetInJson(source, value, offset) {
  const start = source.indexOf(JSON.stringify(value));
  return start < 0 ? -1 : start + JSON.stringify(String(value).slice(0, offset)).length - 1;
}

/**
 * @param {string} source
 * @param {Fault[]} faults
 * @returns {Row[]}
 */
function layOutJson(source, faults) {
  /** @type {(value: unknown) => string} */
  const toTex = (value) => {
    /** @type {Fault[]} */
    const found = [];
    const reader = new Reader(found);
    const tex = reader.read(String(value), 0);
    reader.finish();
    faults.push(...found.map((fault) => ({...fault, offset: offsetInJson(source, value, fault.offset)})));
    return tex;
  };
  /** @type {Record<string, any>} */
  let problem = {};
  try {
    problem = JSON.parse(source);
  } catch (error) {
    const slip = source.match(/[“”]|,(?=\s*[\]}])/);
    const position = String(error).match(/position (\d+)/);
    const message = !slip ? "this is not valid JSON" : slip[0] === "," ? "a trailing comma is not allowed" : "curly quotes are not allowed";
    faults.push({offset: slip ? slip.index || 0 : position ? Number(position[1]) : source.length, length: 1, message});
  }
  return ["minimize", "maximize", "polynomial", "matrix", "constraints", "parameters", "points"].flatMap((field) => {
    const items = problem[field] ? [problem[field]].flat() : [];
    const table = items.map((item) => [item].flat().map(toTex));
    const rows = field === "matrix" && items.length ? [matrixToTex(table)]
      : table.map((row) => field === "points" ? `(${row.join(",\\; ")})` : row.join(""));
    return rows.map((tex, row) => ({keyword: row ? "" : field, tex}));
  });
}

/**
 * @param {string} source
 * @returns {{rows: Row[], fault: Fault | undefined}}
 */
export function layOut(source) {
  /** @type {Fault[]} */
  const faults = [];
  const rows = /^\s*\{/.test(source) ? layOutJson(source, faults) : layOutPlain(source, faults);
  return {rows, fault: faults[0]};
}

/**
 * Places the daemon's refusal in the text. Its positions count characters, and ours UTF-16 units.
 * @param {string} source
 * @param {Failure} failure
 * @returns {Fault}
 */
export function locate(source, {detail, pointer, position}) {
  /** @type {(text: string) => number} */
  const units = (text) => [...text].slice(0, (position || 1) - 1).join("").length;
  let offset = position ? units(source) : -1;
  if (pointer) {
    const value = pointer.split("/").slice(1).reduce((object, key) => object && object[key], JSON.parse(source.trim()));
    offset = typeof value === "string" && position ? offsetInJson(source, value, units(value))
      : source.indexOf(`"${pointer.split("/")[1]}"`);
  }
  const word = source.slice(offset).match(/^"?[\p{L}\d_]+"?|^./u);
  return {offset, length: word ? word[0].length : 1, message: detail};
}
