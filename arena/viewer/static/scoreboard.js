// A card for each seat, in seat order, so that a card stays under the pointer.

class Scoreboard {
  constructor({ names, scoreName }, selectSeat) {
    this.cards = names.map((name, seat) => {
      const parts = {
        score: element("span", "score"),
        health: element("span", "health"),
        rows: element("span", "rows"),
      };
      const top = element("span", "top", seatBadge(seat), element("span", "name", name), parts.score);
      const card = withSeatColours(element("button", "card", top, parts.health, parts.rows), seat);
      card.title = `See what ${name} saw`;
      card.onclick = () => selectSeat(seat);
      return { card, ...parts };
    });
    $("score-name").textContent = scoreName;
    $("scoreboard").className = names.length > 12 ? "compact" : names.length > 4 ? "many" : "";
    $("scoreboard").replaceChildren(...this.cards.map(({ card }) => card));
  }

  show(panels, viewSeat) {
    this.cards.forEach((parts, seat) => {
      const [score, health = null, rows = [], seats = null] = panels[seat];
      const isKnown = canSee(viewSeat, seats);
      const shown = rows.filter(([, , owners]) => canSee(viewSeat, owners));
      const shownHealth = isKnown ? health : null;
      parts.card.setAttribute("aria-pressed", seat === viewSeat);
      parts.score.textContent = !isKnown ? "?" : score === null ? "" : formatNumber(score);
      setChildren(parts.health, String(shownHealth), () => (shownHealth ? healthBar(...shownHealth) : []));
      setChildren(parts.rows, JSON.stringify(shown), () => shown.flatMap(chipRow));
    });
  }
}

function healthBar(left, most) {
  const level = element("span", left * 4 <= most ? "level low" : "level");
  level.style.width = `${clamp((100 * left) / most, 0, 100)}%`;
  return [element("span", "bar", level), element("span", "label", `health ${left}/${most}`)];
}

function chipRow([label, chips]) {
  const boxes = chips.map(([text, look = "plain"]) => element("span", `chip ${look}`, text));
  return [element("span", "label", label), element("span", "chips", ...boxes)];
}
