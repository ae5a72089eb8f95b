// Shows a match, and connects the controls, the keyboard and the address to it.

const SPEEDS = [0.25, 0.5, 1, 2, 4, 8, 16, 64];
const LINK_DELAY_MILLISECONDS = 150; // browsers limit how often a page may change its address

class Viewer {
  seat = null;
  #marks = [];
  #renders = 0;
  #linkTimer = 0;

  /** The data may be empty yet. A link is followed once it has its first chunks. */
  constructor(data) {
    const { game, names, size } = data.head;
    this.data = data;
    this.playback = new Playback(data, (transition) => this.#render(transition));
    this.boardView = new BoardView(size);
    this.timeline = new Timeline(data, (position) => this.playback.seek(position));
    this.scoreboard = new Scoreboard(data.head, (seat) =>
      this.selectSeat(seat === this.seat ? null : seat),
    );
    document.title = `${game}: ${names.join(", ")}`;
    $("game").textContent = game;
    $("seat").append(...names.map((name, seat) => new Option(`${seat + 1}  ${name}`, seat)));
    $("speed").append(...SPEEDS.map((speed) => new Option(`${speed}×`, speed, false, speed === 1)));

    const dark = matchMedia("(prefers-color-scheme: dark)");
    dark.onchange = () => this.#setTheme(dark.matches);
    this.#setTheme(dark.matches);
    this.#bindControls();
    data.addEventListener("change", () => this.#followLink(), { once: true });
    data.addEventListener("change", () => this.#findMarks());
    addEventListener("hashchange", () => this.#followLink());
    addEventListener("keydown", (event) => this.#onKey(event));
    new ResizeObserver(() => this.#render()).observe($("frame"));
  }

  selectSeat(seat) {
    this.seat = seat;
    $("seat").value = seat ?? "";
    this.#findMarks();
  }

  /** Another seat's events may have happened out of sight. */
  #findMarks() {
    const { seat, data } = this;
    this.#marks = data.marks.filter((mark) => mark.seat === null || canSee(seat, [mark.seat]));
    this.#render(null);
  }

  /** With a `transition` of null, a transition that is under way goes on. */
  async #render(transition = 0) {
    const { data, playback, seat, colours } = this;
    if (!data.length) return;
    const { position, isPlaying, isOver } = playback;
    const { round } = data.stepAt(position);
    const number = ++this.#renders;
    clearTimeout(this.#linkTimer);
    document.body.setAttribute("aria-busy", true);
    const scene = await data.scene(position);
    const replies = seat === null ? [] : await data.replies(round, seat);
    if (number !== this.#renders) return;

    const view = { seat, colours };
    const viewKey = `${position} ${seat} ${this.isDark}`;
    $("round").textContent = formatNumber(round);
    $("rounds").textContent = data.ending ? ` of ${formatNumber(data.lastRound)}` : "";
    $("about").textContent = data.ending?.seed ? `seed ${data.ending.seed}` : "";
    $("play").setAttribute("aria-label", isPlaying ? "Pause" : "Play");
    if (transition !== null || viewKey !== this.viewKey) this.boardView.show(scene, view, transition);
    this.viewKey = viewKey;
    this.scoreboard.show(scene.panels, seat);
    this.timeline.show(position, view, this.#marks);
    showStandings(data, isOver);
    showReplies(data.head.names, seat, round, replies);
    showEvents(this.#marks, position, seat, (to) => playback.jump(to));
    document.body.setAttribute("aria-busy", false);
    if (!isPlaying) this.#linkTimer = setTimeout(() => this.#writeLink(), LINK_DELAY_MILLISECONDS);
  }

  #setTheme(isDark) {
    const theme = isDark ? "dark" : "light";
    const root = document.documentElement;
    this.isDark = isDark;
    this.colours = this.data.head.palettes[theme];
    root.dataset.theme = theme;
    for (const [name, value] of Object.entries(this.colours))
      root.style.setProperty(`--${name}`, value);
    $("theme").setAttribute("aria-pressed", isDark);
    this.#render();
  }

  #bindControls() {
    const { data, playback } = this;
    const round = () => data.stepAt(playback.position).round;
    const actions = {
      play: () => (playback.isPlaying ? playback.pause() : playback.play()),
      back: () => playback.moveBy(-1),
      forward: () => playback.moveBy(1),
      "previous-round": () =>
        playback.jump(data.startOf(data.stepAt(Math.max(0, playback.position - 1)).round)),
      "next-round": () => playback.jump(data.startOf(round() + 1)),
    };
    for (const [id, action] of Object.entries(actions))
      $(id).onclick = () => data.length && action();
    $("theme").onclick = () => this.#setTheme(!this.isDark);
    $("help").onclick = () => $("keys").showModal();
    $("close-keys").onclick = () => $("keys").close();
    $("fullscreen").hidden = !document.fullscreenEnabled;
    $("fullscreen").onclick = () =>
      document.fullscreenElement
        ? document.exitFullscreen()
        : document.documentElement.requestFullscreen();
    $("seat").onchange = ({ target }) => this.selectSeat(target.value ? Number(target.value) : null);
    $("speed").onchange = ({ target }) => (playback.speed = Number(target.value));
    $("goto").onchange = ({ target }) => {
      if (target.value) playback.jump(data.startOf(target.valueAsNumber));
      target.value = "";
    };
  }

  #onKey(event) {
    const { key, target, shiftKey } = event;
    const { data, playback } = this;
    if (event.ctrlKey || event.metaKey || event.altKey || $("keys").open) return;
    // Input fields, lists and buttons keep the keys that they need themselves.
    if (target.matches("#goto") || (target.matches("select") && /^( |Home|End)$/.test(key))) return;
    const visit = (mark) => mark && playback.jump(mark.position);
    const isAhead = (mark) => mark.position > playback.position;
    const actions = {
      " ": () => $("play").click(),
      arrowleft: () => $(shiftKey ? "previous-round" : "back").click(),
      arrowright: () => $(shiftKey ? "next-round" : "forward").click(),
      home: () => playback.jump(0),
      end: () => playback.jump(data.length - 1),
      n: () => visit(this.#marks.find(isAhead)),
      p: () => visit(this.#marks.findLast((mark) => mark.position < playback.position)),
      x: () => visit(this.#marks.find((mark) => mark.isFault && isAhead(mark))),
      "+": () => this.#changeSpeed(1),
      "=": () => this.#changeSpeed(1),
      "-": () => this.#changeSpeed(-1),
      t: () => $("theme").click(),
      f: () => $("fullscreen").click(),
      "?": () => $("help").click(),
      0: () => this.selectSeat(null),
    };
    data.head.names.slice(0, 9).forEach((_, seat) => (actions[seat + 1] = () => this.selectSeat(seat)));
    const action = actions[key.toLowerCase()];
    if (!action) return;
    event.preventDefault();
    action();
  }

  #changeSpeed(by) {
    this.playback.speed = SPEEDS[clamp(SPEEDS.indexOf(this.playback.speed) + by, 0, SPEEDS.length - 1)];
    $("speed").value = this.playback.speed;
  }

  #followLink() {
    const { data } = this;
    const link = new URLSearchParams(location.hash.slice(1));
    const integer = (name) => Math.max(0, parseInt(link.get(name), 10) || 0);
    const { names } = data.head;
    const byNumber = names.findIndex((_, seat) => String(seat + 1) === link.get("seat"));
    const seat = byNumber >= 0 ? byNumber : names.indexOf(link.get("seat"));
    this.selectSeat(seat >= 0 ? seat : null);
    if (link.has("round")) this.playback.jump(data.startOf(integer("round")) + integer("step"));
  }

  /** Other parameters are kept, because a loader may name its match in one. */
  #writeLink() {
    const { data, playback, seat } = this;
    const { round } = data.stepAt(playback.position);
    const link = new URLSearchParams(location.hash.slice(1));
    const step = playback.position - data.startOf(round);
    for (const name of ["round", "step", "seat"]) link.delete(name);
    link.set("round", round);
    if (step) link.set("step", step);
    if (seat !== null) link.set("seat", seat + 1);
    history.replaceState(null, "", `#${link}`);
  }
}
