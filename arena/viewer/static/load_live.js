// Loads a running match for a spectator, from the events that viewer/feed.py sends.

const FLUSH_MILLISECONDS = 50; // each change redraws the chart, so chunks are added together

/** Spectators cannot choose a seat, because the server never sends a seat's secrets. */
class SpectatorViewer extends Viewer {
  constructor(data) {
    super(data);
    $("seat").disabled = true;
    $("seat").parentElement.style.display = "none";
    for (const card of $("scoreboard").children) card.title = "";
  }

  selectSeat() {
    super.selectSeat(null);
  }
}

const source = new EventSource("feed");
const liveButton = element("button", "", "Live");
const chunks = [];
let hasPosition = location.hash.includes("round=");
let viewer, flushTimer;

function flush() {
  clearTimeout(flushTimer);
  flushTimer = 0;
  return viewer.data.append(chunks.splice(0));
}

function goLive() {
  viewer.playback.jump(viewer.data.length - 1);
  viewer.playback.play();
}

/** Starts playing only once, and not at all if the address names a round. */
function startOnce(start) {
  if (!hasPosition) start();
  hasPosition = true;
}

function disconnect() {
  source.close();
  liveButton.remove();
}

source.onmessage = async (event) => {
  const { head, chunk, ending, stop } = JSON.parse(event.data);
  if (head) {
    viewer = new SpectatorViewer(new ViewerData(head));
    liveButton.id = "live";
    liveButton.title = "Go to the newest round";
    liveButton.onclick = goLive;
    $("theme").before(liveButton);
  } else if (chunk) {
    chunks.push(chunk);
    // The first change jumps to the address's round, so it waits for all earlier chunks.
    if (viewer.data.length) flushTimer ||= setTimeout(flush, FLUSH_MILLISECONDS);
  } else {
    disconnect();
    if (stop) showNotice(stop);
    if (viewer) await flush();
    if (ending) await viewer.data.finish(ending);
    if (ending) startOnce(() => viewer.playback.play());
  }
};

source.addEventListener("caught-up", async () => {
  await flush();
  startOnce(goLive);
});
source.onopen = () => showNotice("");
source.onerror = () => {
  const isFinal = source.readyState === EventSource.CLOSED;
  showNotice(isFinal ? "The server no longer shows this match." : "The server does not answer. Trying again.");
  if (isFinal) disconnect();
};
