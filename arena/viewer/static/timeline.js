// The score chart, with key events and faults below it. The slider lies over all of it.

const SNAP_PIXELS = 4; // a click this near to a mark goes to the mark
const CHART_SHARE = 0.64; // of the height; below it are the marks, and then the rounds
const DASHES = [[], [6, 3], [2, 3], [9, 3, 2, 3]]; // for seats that share a colour

class Timeline {
  #chartKey = [];

  constructor(data, seek) {
    this.data = data;
    this.marks = [];
    const slider = $("slider");
    slider.oninput = () => seek(slider.valueAsNumber);
    slider.onclick = (event) => {
      const [mark] = this.#marksUnder(event);
      if (mark) seek(mark.position);
    };
    slider.onpointermove = (event) => this.#showTip(event);
    slider.onpointerleave = () => ($("tip").hidden = true);
  }

  show(position, view, marks) {
    const { data } = this;
    const { clientWidth: width, clientHeight: height } = $("timeline");
    this.marks = marks;
    $("slider").max = data.length - 1;
    $("slider").value = position;
    $("slider").setAttribute("aria-valuetext", `Round ${data.stepAt(position).round}`);
    $("unplayed").style.left = `${100 * this.#fraction(position)}%`;
    const wanted = [data.length, view.seat, view.colours, width, height];
    if (wanted.every((part, i) => part === this.#chartKey[i])) return;
    this.#chartKey = wanted;

    const canvas = $("chart");
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    context.font = `${height / 9.5}px ${FONT}`;
    const chart = { context, width, height, x: (at) => this.#fraction(at) * width, ...view };
    this.#drawRounds(chart);
    this.#drawScores(chart);
    this.#drawMarks(chart);
  }

  #fraction(position) {
    return position / Math.max(1, this.data.length - 1);
  }

  #drawRounds({ context, width, height, x, colours }) {
    const { lastRound } = this.data;
    const rough = Math.max(1, lastRound / Math.max(1, width / height));
    const power = 10 ** Math.floor(Math.log10(rough));
    const every = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
    context.textAlign = "center";
    for (let round = every; round <= lastRound; round += every) {
      const left = Math.round(x(this.data.startOf(round)));
      const margin = context.measureText(formatNumber(round)).width / 2;
      context.fillStyle = colours.line;
      context.fillRect(left, 0, 1, height * CHART_SHARE);
      context.fillStyle = colours.muted;
      context.fillText(formatNumber(round), clamp(left, margin, width - margin), height - 2);
    }
    context.fillStyle = colours.line;
    context.fillRect(0, Math.round(height * CHART_SHARE), width, 1);
  }

  /** A line breaks off while the chosen seat does not know that score. */
  #drawScores({ context, height, x, colours, seat: viewSeat }) {
    const { scores: lines, length, head } = this.data;
    const isShown = ({ score, seats }) => score !== null && canSee(viewSeat, seats);
    const shown = lines.flat().filter(isShown);
    const low = shown.reduce((least, { score }) => Math.min(least, score), 0);
    const high = shown.reduce((most, { score }) => Math.max(most, score), 1);
    const spread = Math.min(height / 14, (lines.length * height) / 60); // keeps equal scores apart
    const span = height * CHART_SHARE - 4 - spread;
    context.lineJoin = "round";
    lines.forEach((changes, seat) => {
      const top = 2 + (spread * seat) / lines.length;
      context.beginPath();
      let [isDrawing, last] = [false, -1];
      changes.forEach((change, number) => {
        if (!isShown(change)) return (isDrawing = false);
        const right = x(changes[number + 1]?.position ?? length - 1);
        if (isDrawing && right - last < 0.5 && number < changes.length - 1) return;
        const y = top + (span * (high - change.score)) / (high - low);
        context[isDrawing ? "lineTo" : "moveTo"](x(change.position), y);
        context.lineTo(right, y);
        [isDrawing, last] = [true, right];
      });
      context.globalAlpha = viewSeat === null || viewSeat === seat ? 1 : 0.55;
      context.lineWidth = height / (lines.length > 8 && viewSeat !== seat ? 80 : 50);
      context.strokeStyle = colours[`seat${seat}`];
      context.setLineDash(DASHES[Math.floor(seat / 8) % DASHES.length]);
      context.stroke();
    });
    context.globalAlpha = 1;
    context.fillStyle = colours.muted;
    context.textAlign = "left";
    if (shown.length) {
      context.fillText(`${head.scoreName}, ${formatNumber(low)} to ${formatNumber(high)}`, 6, height / 8);
    }
  }

  /** Events are ticks and faults are triangles, so that colour is not the only difference. */
  #drawMarks({ context, height, x, colours }) {
    const [top, size] = [height * (CHART_SHARE + 0.04), height * 0.08];
    let lastFault = -1;
    for (const { position, seat, isFault } of this.marks) {
      const left = Math.round(x(position));
      if (!isFault) {
        context.fillStyle = colours[seat === null ? "muted" : `seat${seat}`];
        context.fillRect(left - 1, top, 2, size);
      } else if (left !== lastFault) {
        lastFault = left;
        context.fillStyle = colours.red;
        context.beginPath();
        context.moveTo(left, top + size);
        context.lineTo(left + 0.7 * size, top + 2.2 * size);
        context.lineTo(left - 0.7 * size, top + 2.2 * size);
        context.fill();
      }
    }
  }

  #positionAt(left) {
    const fraction = clamp(left / $("timeline").clientWidth, 0, 1);
    return Math.round(fraction * (this.data.length - 1));
  }

  /** Faults first, and then the nearest. */
  #marksUnder({ offsetX, offsetY }) {
    if (offsetY < $("timeline").clientHeight * CHART_SHARE) return [];
    const [from, at, to] = [-1, 0, 1].map((side) => this.#positionAt(offsetX + side * SNAP_PIXELS));
    const near = this.marks.filter(({ position }) => from <= position && position <= to);
    const distance = (mark) => Math.abs(mark.position - at);
    return near.sort((a, b) => b.isFault - a.isFault || distance(a) - distance(b));
  }

  #showTip(event) {
    if (!this.data.length) return;
    const tip = $("tip");
    const lines = this.#marksUnder(event)
      .slice(0, 4)
      .map((mark) => markLine("div", mark));
    const { round } = this.data.stepAt(this.#positionAt(event.offsetX));
    tip.replaceChildren(...(lines.length ? lines : [`Round ${formatNumber(round)}`]));
    tip.hidden = false;
    const room = $("timeline").clientWidth - tip.offsetWidth;
    tip.style.left = `${clamp(event.offsetX - tip.offsetWidth / 2, 0, room)}px`;
  }
}
