// The source of a spectator's page: the bulletins of viewer/feed.py, as they are made.

const GATHER_MILLISECONDS = 50; // each change redraws the chart, so reels are added together

/** No seat's view can be shown, since what a seat knows is never sent. */
class Spectator extends Viewer {
  constructor(film) {
    super(film);
    $("seat").disabled = true;
    $("seat").parentElement.style.display = "none";
    for (const card of $("scoreboard").children) card.title = "";
  }

  choose() {
    super.choose(null);
  }
}

const source = new EventSource("feed");
const liveButton = element("button", "", "Live");
const reels = [];
let isLinked = location.hash.includes("round=");
let viewer, gathering;

function flush() {
  clearTimeout(gathering);
  gathering = 0;
  return viewer.film.append(reels.splice(0));
}

function goLive() {
  viewer.player.jump(viewer.film.length - 1);
  viewer.player.play();
}

/** Once, and not if the address names a moment. */
function begin(start) {
  if (!isLinked) start();
  isLinked = true;
}

function hangUp() {
  source.close();
  liveButton.remove();
}

source.onmessage = async ({ data }) => {
  const { head, reel, finale, stop } = JSON.parse(data);
  if (head) {
    viewer = new Spectator(new Film(head));
    liveButton.id = "live";
    liveButton.title = "Go to the newest round";
    liveButton.onclick = goLive;
    $("theme").before(liveButton);
  } else if (reel) {
    reels.push(reel);
    // A link is followed at the first change, which therefore waits for all that there is.
    if (viewer.film.length) gathering ||= setTimeout(flush, GATHER_MILLISECONDS);
  } else {
    hangUp();
    if (stop) notify(stop);
    if (viewer) await flush();
    if (finale) await viewer.film.finish(finale);
    if (finale) begin(() => viewer.player.play());
  }
};

source.addEventListener("caught-up", async () => {
  await flush();
  begin(goLive);
});
source.onopen = () => notify("");
source.onerror = () => {
  const isFinal = source.readyState === EventSource.CLOSED;
  notify(isFinal ? "This game is no longer on show." : "The server does not answer. Trying again.");
  if (isFinal) hangUp();
};
