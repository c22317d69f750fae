// The problem's text: examples, the typeset preview, faults marked in place, and submitting.

import {call, Refusal} from "./api.js";
import {find, make, math, sentence} from "./dom.js";
import {layOut, locate} from "./preview.js";

const LONGEST_PREVIEW = 50000;
const MOST_ROWS = 40;

const form = find("editor", HTMLFormElement);
const source = find("source", HTMLTextAreaElement);
const examples = find("examples", HTMLSelectElement);
const submitButton = find("submit", HTMLButtonElement);

/** The text as it was last put there, so that a job's problem does not replace what the user has typed since. */
let untouched = "";

/** @param {import("./tex.js").Fault | undefined} fault its offset is negative where it has no place */
function mark(fault) {
  const text = `${source.value} `;
  const pieces = fault && fault.offset >= 0
    ? [text.slice(0, fault.offset), make("mark", {}, text.substr(fault.offset, fault.length)), text.slice(fault.offset + fault.length)]
    : [text];
  find("marks", HTMLElement).replaceChildren(...pieces);
  find("fault", HTMLElement).textContent = fault ? sentence(fault.message) : "";
  source.setAttribute("aria-invalid", String(Boolean(fault)));
}

function refresh() {
  const {rows, fault} = layOut(source.value.length > LONGEST_PREVIEW ? "" : source.value);
  const cells = rows.slice(0, MOST_ROWS).flatMap((row) => [make("div", {className: "keyword"}, row.keyword), math(row.tex)]);
  if (rows.length > MOST_ROWS) cells.push(make("div", {}), make("div", {className: "quiet"}, `and ${rows.length - MOST_ROWS} more`));
  find("preview", HTMLElement).replaceChildren(...cells);
  mark(fault);
}

/** @param {string} text */
function setText(text) {
  source.value = text.trimEnd();
  untouched = source.value;
  refresh();
}

/** @param {string} text a job's problem */
export function offerProblem(text) {
  if (source.value === untouched) setText(text);
}

/** @param {Event} event */
async function submit(event) {
  event.preventDefault();
  if (submitButton.disabled) return;
  const text = source.value;
  submitButton.disabled = true;
  try {
    /** @type {Job} */
    const job = await (await call("", {}, {method: "POST", body: text})).json();
    untouched = text;
    location.hash = `#/jobs/${job.id}`;
  } catch (error) {
    const fault = error instanceof Refusal ? locate(text, error.failure) : {offset: -1, length: 0, message: sentence(error)};
    mark(fault);
    if (fault.offset >= 0) {
      source.focus();
      source.setSelectionRange(fault.offset, fault.offset);
    }
  } finally {
    submitButton.disabled = false;
  }
}

async function loadExample() {
  const name = examples.value;
  if (!name) return;
  try {
    const text = await (await fetch(`assets/examples/${name}.txt`)).text();
    if (name !== examples.value) return;
    setText(text);
    location.hash = "#/";
  } catch (error) {
    mark({offset: -1, length: 0, message: "the service cannot be reached"});
  }
}

form.addEventListener("submit", submit);
examples.addEventListener("change", loadExample);
source.addEventListener("input", () => {
  examples.value = "";
  refresh();
});
source.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) submit(event);
});
refresh();
