// Plays the recent matches in turn, by pressing the viewer's own controls.

const MATCH_SECONDS = 45; // a longer match is played faster
const RESULT_MILLISECONDS = 6000;
const LOADING_MILLISECONDS = 20_000;

const frame = document.getElementById("viewer");
const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const control = (id) => frame.contentDocument?.getElementById(id);
const played = new Map(); // when each address was last shown

async function waitFor(isDone, milliseconds) {
  const end = performance.now() + milliseconds;
  while (!isDone() && performance.now() < end) await sleep(200);
  return isDone();
}

/** The newest match that was not shown yet, or else the one that was shown longest ago. */
function nextMatch() {
  const addresses = [...document.querySelectorAll("#recent a")].map((link) => link.href);
  for (const address of played.keys()) if (!addresses.includes(address)) played.delete(address);
  return addresses.sort((one, other) => (played.get(one) ?? 0) - (played.get(other) ?? 0))[0];
}

function chooseSpeed() {
  const seconds = control("slider").max / frame.contentWindow.arenaFilm[0].pace;
  const speeds = [...control("speed").options].map((option) => Number(option.value));
  const fitting = speeds.find((speed) => speed >= 1 && seconds / speed <= MATCH_SECONDS);
  control("speed").value = fitting ?? speeds.at(-1);
  control("speed").dispatchEvent(new Event("change"));
}

function showLadder(address) {
  const { game } = [...document.querySelectorAll("#recent a")].find((link) => link.href === address).dataset;
  for (const ladder of document.querySelectorAll(".standings")) ladder.hidden = ladder.dataset.game !== game;
}

async function play(address) {
  showLadder(address);
  played.set(address, performance.now());
  const before = frame.contentDocument;
  frame.hidden = false;
  frame.contentWindow.location.replace(address); // setting `src` would fill the history
  const isNew = () => frame.contentDocument !== before;
  const isReady = () => isNew() && control("rounds")?.textContent;
  await waitFor(() => isReady() || (isNew() && control("notice")?.textContent), LOADING_MILLISECONDS);
  if (!isReady()) return;
  chooseSpeed();
  control("play").click();
  await waitFor(() => control("result")?.hidden !== true, 10 * 1000 * MATCH_SECONDS);
  await sleep(RESULT_MILLISECONDS);
}

for (;;) {
  const address = nextMatch();
  if (address) await play(address);
  await sleep(1000);
}
