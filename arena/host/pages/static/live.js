// Keeps a page up to date without reloading it. Every page also works without this script.
//
// An element with `data-live` and an id is replaced when the server's copy of it changes.
// `data-busy` asks for quick updates. `data-watch` names a small JSON answer to ask in place of the
// whole page, until its `state` differs from `data-state`.

const QUIET_MILLISECONDS = 20_000;
const FIRST_MILLISECONDS = 400;
const LONGEST_BUSY_MILLISECONDS = 4000;

const source = document.querySelector("link[rel=alternate]")?.href;
const shown = new Map();
for (const part of document.querySelectorAll("[data-live]")) shown.set(part.id, part.innerHTML);

async function get(address) {
  const answer = await fetch(address);
  if (!answer.ok) throw new Error(`status ${answer.status}`);
  return answer;
}

/** Someone who is typing or copying would lose their work. */
function isInUse(part) {
  const isTyping = part.contains(document.activeElement) && document.activeElement.matches("input, select");
  return isTyping || (!getSelection().isCollapsed && getSelection().containsNode(part, true));
}

function replace(part, fresh) {
  const focusable = () => [...part.querySelectorAll("a, button, summary, [tabindex]")];
  const focused = focusable().indexOf(document.activeElement);
  const open = [...part.querySelectorAll("details[open][id]")].map((details) => details.id);
  shown.set(part.id, fresh.innerHTML);
  // A refused form shows its page under another address, where relative links lead elsewhere.
  for (const name of ["href", "action", "data-watch"])
    for (const one of fresh.querySelectorAll(`[${name}^="."]`))
      one.setAttribute(name, new URL(one.getAttribute(name), source));
  part.replaceChildren(...fresh.childNodes);
  for (const id of open) document.getElementById(id)?.setAttribute("open", "");
  focusable()[focused]?.focus({ preventScroll: true });
}

async function update() {
  const watched = document.querySelector("[data-watch]")?.dataset;
  if (watched && (await (await get(watched.watch)).json()).state === watched.state) return;
  const page = new DOMParser().parseFromString(await (await get(source)).text(), "text/html");
  for (const fresh of page.querySelectorAll("[data-live]")) {
    const part = document.getElementById(fresh.id);
    if (part && fresh.innerHTML !== shown.get(part.id) && !isInUse(part)) replace(part, fresh);
  }
}

function pause(milliseconds) {
  return new Promise((resolve) => {
    setTimeout(resolve, milliseconds);
    document.onvisibilitychange = resolve;
  });
}

let delay = FIRST_MILLISECONDS;
while (source && shown.size) {
  const isBusy = document.querySelector("[data-busy], [data-watch]") !== null;
  await pause(isBusy ? delay : QUIET_MILLISECONDS);
  delay = isBusy ? Math.min(1.15 * delay, LONGEST_BUSY_MILLISECONDS) : FIRST_MILLISECONDS;
  if (document.hidden) continue;
  const hasFailed = await update().then(() => false, () => true);
  document.getElementById("offline").hidden = !hasFailed;
}
