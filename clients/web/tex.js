// Turns typed polynomials into TeX, and notices the common slips. The daemon's parser has the last word.

const TOKEN = new RegExp([
  String.raw`(?<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)`,
  String.raw`(?<name>[\p{L}_][\p{L}\p{M}\p{Nd}_₀-₉]*)`,
  String.raw`(?<raised>[⁻⁺]?[⁰¹²³⁴-⁹]+)`,
  String.raw`(?<power>\*\*|\^)`,
  String.raw`(?<sign>[-+−–‐‑－＋])`,
  String.raw`(?<operator>[=!<>]=|[*/=<>·×⋅∙∗÷⁄∕≠≤≥⩽⩾≦≧＝])`,
  String.raw`(?<open>[(（])|(?<close>[)）])|(?<separator>[;,])|(?<other>[^\s\u200b\u2060\u2062])`,
].join("|"), "gu");

const GREEK = /^(alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|phi|chi|psi|omega)$/;
const FUNCTION = /^(a?(sin|cos|tan)h?|exp|log|ln|sqrt|cbrt|abs|sign|floor|ceil|min|max)\s*\(/i;
/** @type {Record<string, string>} */
const OPERATORS = {"<=": "\\le ", ">=": "\\ge ", "!=": "\\ne ", "==": "=", "*": "\\cdot ", ";": ";\\quad ", ",": ",\\; "};

/**
 * @param {string} name
 * @returns {string}
 */
function nameToTex(name) {
  const [, stem, index] = name.match(/^(.+?)_?(\d*)$/u) || [];
  const letters = GREEK.test(stem) ? `\\${stem} ` : /^\p{L}$/u.test(stem) ? stem : `\\textit{${stem.replace(/_/g, "\\_")}}`;
  return `{${letters}${index ? `_{${index}}` : ""}}`;
}

/** @typedef {{offset: number, length: number, message: string}} Fault */

/** Reads the pieces of one section in turn, since a polynomial may run over several lines. */
export class Reader {
  /** @param {Fault[]} faults where it adds what it finds */
  constructor(faults) {
    this.faults = faults;
    /** @type {number[]} the offsets of the brackets that are open */
    this.brackets = [];
    /** @type {{offset: number, length: number} | null} the operator that still needs its right side */
    this.pending = null;
    this.hasOperand = false;
  }

  /**
   * @param {string} kind
   * @param {string} rest the text from the token on
   * @param {{offset: number, length: number}} place
   */
  check(kind, rest, place) {
    const token = rest.slice(0, place.length);
    const needsLeft = ["power", "raised", "operator", "close"].includes(kind);
    let message = "";
    if (kind === "other") message = `'${token}' has no place in a polynomial`;
    else if (kind === "name" && FUNCTION.test(rest)) message = `'${token}' is a function, and only polynomials are allowed`;
    else if (kind === "close" && this.brackets.pop() === undefined) message = "no bracket is open here";
    else if (needsLeft && !this.hasOperand) message = `expected a number, a name or '(' before '${token}'`;
    if (message) this.faults.push({...place, message});
    if (kind === "open") this.brackets.push(place.offset);
    this.hasOperand = ["number", "name", "raised", "close"].includes(kind);
    this.pending = ["power", "sign", "operator"].includes(kind) ? place : null;
  }

  /**
   * @param {string} text
   * @param {number} offset where it begins in the whole problem
   * @returns {string} TeX
   */
  read(text, offset) {
    let tex = "";
    /** @type {number[]} the depth of brackets at each exponent that is open */
    const exponents = [];
    const atExponent = () => exponents[exponents.length - 1] === this.brackets.length;
    for (const match of text.matchAll(TOKEN)) {
      const [token] = match;
      const index = match.index || 0;
      const [kind] = Object.entries(match.groups || {}).find(([, value]) => value) || ["other"];
      const after = text.slice(index + token.length, index + token.length + 20);
      this.check(kind, token + after, {offset: offset + index, length: token.length});
      if (kind === "name") tex += nameToTex(token);
      else if (kind === "number") tex += (/\d$/.test(tex) ? "\\;" : "") + token.replace(/[eE]\+?(.*)/, "\\cdot 10^{$1}");
      else if (kind === "raised") tex += `^{${token.normalize("NFKC")}}`;
      else if (kind === "other") tex += "\\square ";
      else if (kind === "power") tex += "^{";
      else if (token === "*" && /^\s*[\p{L}(]/u.test(after)) tex += " ";
      else tex += OPERATORS[token] || token;
      if (kind === "power") exponents.push(this.brackets.length);
      while (this.hasOperand && atExponent() && !/^\s*(\^|\*\*)/.test(after)) {
        exponents.pop();
        tex += "}";
      }
    }
    return tex + "}".repeat(exponents.length);
  }

  /** Ends the section. */
  finish() {
    if (this.pending) this.faults.push({...this.pending, message: "something is missing after this"});
    for (const offset of this.brackets) this.faults.push({offset, length: 1, message: "this bracket is never closed"});
    Object.assign(this, {brackets: [], pending: null, hasOperand: false});
  }
}
