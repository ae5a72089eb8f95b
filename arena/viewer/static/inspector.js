// Beside the board: the final standings, what one bot did in this round, and the latest events.

const EVENTS_SHOWN = 12;

function showStandings({ head, ending }, isOver) {
  $("result").hidden = !isOver;
  if (!isOver) return;
  const players = ending.players.map((player, seat) => ({ ...player, seat }));
  players.sort((a, b) => a.rank - b.rank);
  setChildren($("standings"), ending, () =>
    players.map(({ rank, seat, score, faults }) => {
      const note =
        faults && element("small", "", `${formatNumber(faults)} fault${faults > 1 ? "s" : ""}`);
      const bot = element("span", "bot", element("span", "name", head.names[seat]), note);
      const place = element("span", "rank", String(rank));
      const points = element("span", "score", formatNumber(score));
      return element("li", rank === 1 ? "winner" : "", place, seatBadge(seat), bot, points);
    }),
  );
}

function showReplies(names, seat, round, replies) {
  $("inspector").hidden = seat === null;
  if (seat === null) return setChildren($("replies"), null, () => []);
  $("inspected").textContent = `${names[seat]} in round ${formatNumber(round)}`;
  setChildren($("replies"), `${seat} ${round} ${replies.length}`, () =>
    replies.length ? replies.map(replyCard) : [element("p", "hint", "No answer to show.")],
  );
}

function replyCard({ answer, wall = 0, cpu = 0, faults = [], output, out }) {
  const part = (label, body) => element("div", "", element("div", "label", label), body);
  const time = duration(wall) + (cpu ? ` (CPU ${duration(cpu)})` : "");
  return element(
    "article",
    "reply",
    part("Answer", element("div", "answer", answer || "none")),
    wall && part("Think time", element("div", "time", time)),
    ...faults.map(({ kind, cause, detail }) =>
      element(
        "div",
        "fault",
        element("b", "", `${kind}: `),
        cause,
        detail && element("pre", "", detail),
      ),
    ),
    out && element("div", "fault", "The bot is out of the match."),
    output && part("Printed", element("pre", "output", output)),
  );
}

function duration(microseconds) {
  if (microseconds >= 1e6) return `${(microseconds / 1e6).toFixed(2)} s`;
  return `${(microseconds / 1e3).toFixed(microseconds < 1e4 ? 2 : 0)} ms`;
}

function showEvents(marks, position, seat, seek) {
  const past = countWhile(marks, (mark) => mark.position <= position);
  setChildren($("events"), `${seat} ${past}`, () => {
    const latest = marks.slice(Math.max(0, past - EVENTS_SHOWN), past).reverse();
    if (!latest.length) {
      const advice =
        seat === null && !$("seat").disabled
          ? " Choose a bot to see what it saw, answered and printed."
          : "";
      return [element("p", "hint", `None so far.${advice}`)];
    }
    return latest.map((mark) => {
      const line = markLine("button", mark);
      line.onclick = () => seek(mark.position);
      return line;
    });
  });
}

function markLine(tag, { round, seat, text, isFault }) {
  const parts = [element("span", "event-round", formatNumber(round)), seat !== null && seatBadge(seat)];
  return element(tag, isFault ? "event faulty" : "event", ...parts, element("span", "event-text", text));
}
