// Shows what the address asks for: #/, #/jobs or #/jobs/ID. Also asks for the token.

import {storedToken, storeToken} from "./api.js";
import {find} from "./dom.js";
import {showJob} from "./job.js";
import {showList} from "./list.js";

const dialog = find("token-dialog", HTMLDialogElement);
const token = find("token", HTMLInputElement);

let visit = new AbortController();

function route() {
  visit.abort();
  visit = new AbortController();
  const [, section, id] = location.hash.split("?")[0].split("/");
  const isList = section === "jobs" && !id;
  const isJob = section === "jobs" && !isList;
  const shown = {workbench: !isList, list: isList, job: isJob, welcome: !isJob};
  for (const [part, visible] of Object.entries(shown)) find(part, HTMLElement).hidden = !visible;
  find(isList ? "to-list" : "to-editor", HTMLElement).setAttribute("aria-current", "page");
  find(isList ? "to-editor" : "to-list", HTMLElement).removeAttribute("aria-current");
  document.title = isList ? "Jobs · realgeo" : "realgeo";
  if (isJob) showJob(id, visit.signal);
  if (isList) {
    find("list-title", HTMLElement).focus();
    showList();
  }
}

/** @param {string} reason */
function askForToken(reason) {
  if (dialog.open) return;
  find("token-reason", HTMLElement).textContent = reason;
  token.value = storedToken();
  dialog.showModal();
}

find("open-token", HTMLElement).addEventListener("click", () => askForToken(""));
find("close-token", HTMLElement).addEventListener("click", () => dialog.close());
find("token-form", HTMLElement).addEventListener("submit", (event) => {
  event.preventDefault();
  storeToken(token.value.replace(/[^!-~]/g, "")); // pasting brings spaces along, and a header takes only ASCII
  find("fault", HTMLElement).textContent = "";
  dialog.close();
  route();
});
window.addEventListener("unauthorized", () => {
  askForToken(storedToken() ? "This token is not valid here." : "This service needs a token.");
});
window.addEventListener("hashchange", route);
route();
