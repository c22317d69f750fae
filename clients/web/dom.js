// Makes and finds elements. Text only ever enters the page as text nodes, or through KaTeX.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function find(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${id}`);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]>} properties
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const LONGEST_TEX = 6000;

/**
 * @param {string} tex
 * @returns {HTMLElement}
 */
export function math(tex) {
  if (tex.length > LONGEST_TEX) return make("div", {className: "quiet"}, "This line is too long to typeset.");
  const element = make("div", {className: "math"});
  // A line must not break just before a lone number.
  const unbroken = tex.replace(/([=<>]|\\[nlg]e) 0/g, "$1\\nobreak 0").replace(/\\approx /g, "\\allowbreak\\approx\\nobreak ");
  katex.render(`\\displaystyle ${unbroken}`, element, {throwOnError: false, strict: false});
  return element;
}

/**
 * @param {unknown} error
 * @returns {string} its message, as a sentence
 */
export function sentence(error) {
  const text = error instanceof Error ? error.message : String(error);
  return text.charAt(0).toUpperCase() + text.slice(1) + (/[.…]$/.test(text) ? "" : ".");
}
