// Past jobs, a page at a time.

import {call} from "./api.js";
import {find, make, sentence} from "./dom.js";
import {describe, titleOf} from "./job.js";

const list = find("jobs", HTMLElement);
const note = find("list-note", HTMLElement);
const older = find("older", HTMLElement);
const filter = find("list-status", HTMLSelectElement);

let cursor = "";
let newest = 0;

/**
 * @param {Job} job
 * @returns {HTMLElement}
 */
function entry(job) {
  const when = new Date(job.created_at).toLocaleString([], {month: "short", day: "numeric", hour: "2-digit", minute: "2-digit"});
  return make("li", {}, make("a", {href: `#/jobs/${job.id}`},
    make("strong", {}, titleOf(job)),
    make("span", {className: `status ${job.status}`}, job.status),
    make("span", {className: "quiet"}, describe(job)),
    make("time", {className: "quiet", dateTime: job.created_at}, when)));
}

async function loadPage() {
  const request = ++newest;
  try {
    /** @type {{jobs: Job[], next: string | null}} */
    const page = await (await call("", {status: filter.value, cursor, limit: "25"})).json();
    if (request !== newest) return;
    list.append(...page.jobs.map(entry));
    cursor = page.next || "";
    note.textContent = list.children.length ? "" : "No jobs.";
  } catch (error) {
    note.textContent = sentence(error);
  }
  older.hidden = !cursor;
}

export function showList() {
  cursor = "";
  list.replaceChildren();
  loadPage();
}

filter.addEventListener("change", showList);
older.addEventListener("click", loadPage);
