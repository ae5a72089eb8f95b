// Shows a film, and joins the controls, the keys and the address to it.

const SPEEDS = [0.25, 0.5, 1, 2, 4, 8, 16, 64];
const LINK_DELAY_MILLISECONDS = 150; // browsers limit how often a page may change its address

class Viewer {
  seat = null;
  #marks = [];
  #renders = 0;
  #linkTimer = 0;

  /** The film may be empty yet. A link is followed once it has its first reels. */
  constructor(film) {
    const { game, names, size } = film.head;
    this.film = film;
    this.player = new Player(film, (glide) => this.#render(glide));
    this.stage = new Stage(size);
    this.timeline = new Timeline(film, (position) => this.player.seek(position));
    this.scoreboard = new Scoreboard(film.head, (seat) =>
      this.choose(seat === this.seat ? null : seat),
    );
    document.title = `${game}: ${names.join(", ")}`;
    $("game").textContent = game;
    $("seat").append(...names.map((name, seat) => new Option(`${seat + 1}  ${name}`, seat)));
    $("speed").append(...SPEEDS.map((speed) => new Option(`${speed}×`, speed, false, speed === 1)));

    const dark = matchMedia("(prefers-color-scheme: dark)");
    dark.onchange = () => this.#setTheme(dark.matches);
    this.#setTheme(dark.matches);
    this.#bindControls();
    film.addEventListener("change", () => this.#followLink(), { once: true });
    film.addEventListener("change", () => this.#findMarks());
    addEventListener("hashchange", () => this.#followLink());
    addEventListener("keydown", (event) => this.#press(event));
    new ResizeObserver(() => this.#render()).observe($("frame"));
  }

  choose(seat) {
    this.seat = seat;
    $("seat").value = seat ?? "";
    this.#findMarks();
  }

  /** Another seat's events may have happened out of sight. */
  #findMarks() {
    const { seat, film } = this;
    this.#marks = film.marks.filter((mark) => mark.seat === null || knows(seat, [mark.seat]));
    this.#render(null);
  }

  /** With a `glide` of null, a glide that is under way goes on. */
  async #render(glide = 0) {
    const { film, player, seat, colours } = this;
    if (!film.length) return;
    const { position, isPlaying, isOver } = player;
    const { round } = film.actAt(position);
    const number = ++this.#renders;
    clearTimeout(this.#linkTimer);
    document.body.setAttribute("aria-busy", true);
    const scene = await film.scene(position);
    const replies = seat === null ? [] : await film.replies(round, seat);
    if (number !== this.#renders) return;

    const view = { seat, colours };
    const shot = `${position} ${seat} ${this.isDark}`;
    $("round").textContent = figure(round);
    $("rounds").textContent = film.finale ? ` of ${figure(film.lastRound)}` : "";
    $("about").textContent = film.finale?.seed ? `seed ${film.finale.seed}` : "";
    $("play").setAttribute("aria-label", isPlaying ? "Pause" : "Play");
    if (glide !== null || shot !== this.shot) this.stage.show(scene, view, glide);
    this.shot = shot;
    this.scoreboard.show(scene.panels, seat);
    this.timeline.show(position, view, this.#marks);
    showStandings(film, isOver);
    showReplies(film.head.names, seat, round, replies);
    showEvents(this.#marks, position, seat, (to) => player.jump(to));
    document.body.setAttribute("aria-busy", false);
    if (!isPlaying) this.#linkTimer = setTimeout(() => this.#writeLink(), LINK_DELAY_MILLISECONDS);
  }

  #setTheme(isDark) {
    const theme = isDark ? "dark" : "light";
    const root = document.documentElement;
    this.isDark = isDark;
    this.colours = this.film.head.palettes[theme];
    root.dataset.theme = theme;
    for (const [name, value] of Object.entries(this.colours))
      root.style.setProperty(`--${name}`, value);
    $("theme").setAttribute("aria-pressed", isDark);
    this.#render();
  }

  #bindControls() {
    const { film, player } = this;
    const round = () => film.actAt(player.position).round;
    const actions = {
      play: () => (player.isPlaying ? player.pause() : player.play()),
      back: () => player.step(-1),
      forward: () => player.step(1),
      "previous-round": () =>
        player.jump(film.startOf(film.actAt(Math.max(0, player.position - 1)).round)),
      "next-round": () => player.jump(film.startOf(round() + 1)),
    };
    for (const [id, action] of Object.entries(actions))
      $(id).onclick = () => film.length && action();
    $("theme").onclick = () => this.#setTheme(!this.isDark);
    $("help").onclick = () => $("keys").showModal();
    $("close-keys").onclick = () => $("keys").close();
    $("fullscreen").hidden = !document.fullscreenEnabled;
    $("fullscreen").onclick = () =>
      document.fullscreenElement
        ? document.exitFullscreen()
        : document.documentElement.requestFullscreen();
    $("seat").onchange = ({ target }) => this.choose(target.value ? Number(target.value) : null);
    $("speed").onchange = ({ target }) => (player.speed = Number(target.value));
    $("goto").onchange = ({ target }) => {
      if (target.value) player.jump(film.startOf(target.valueAsNumber));
      target.value = "";
    };
  }

  #press(event) {
    const { key, target, shiftKey } = event;
    const { film, player } = this;
    if (event.ctrlKey || event.metaKey || event.altKey || $("keys").open) return;
    // A field keeps its keys, and a list those that work it. Enter presses a button.
    if (target.matches("#goto") || (target.matches("select") && /^( |Home|End)$/.test(key))) return;
    const visit = (mark) => mark && player.jump(mark.position);
    const isAhead = (mark) => mark.position > player.position;
    const actions = {
      " ": () => $("play").click(),
      arrowleft: () => $(shiftKey ? "previous-round" : "back").click(),
      arrowright: () => $(shiftKey ? "next-round" : "forward").click(),
      home: () => player.jump(0),
      end: () => player.jump(film.length - 1),
      n: () => visit(this.#marks.find(isAhead)),
      p: () => visit(this.#marks.findLast((mark) => mark.position < player.position)),
      x: () => visit(this.#marks.find((mark) => mark.isFault && isAhead(mark))),
      "+": () => this.#shiftSpeed(1),
      "=": () => this.#shiftSpeed(1),
      "-": () => this.#shiftSpeed(-1),
      t: () => $("theme").click(),
      f: () => $("fullscreen").click(),
      "?": () => $("help").click(),
      0: () => this.choose(null),
    };
    film.head.names.slice(0, 9).forEach((_, seat) => (actions[seat + 1] = () => this.choose(seat)));
    const action = actions[key.toLowerCase()];
    if (!action) return;
    event.preventDefault();
    action();
  }

  #shiftSpeed(by) {
    this.player.speed = SPEEDS[clamp(SPEEDS.indexOf(this.player.speed) + by, 0, SPEEDS.length - 1)];
    $("speed").value = this.player.speed;
  }

  #followLink() {
    const { film } = this;
    const link = new URLSearchParams(location.hash.slice(1));
    const whole = (name) => Math.max(0, parseInt(link.get(name), 10) || 0);
    const { names } = film.head;
    const byNumber = names.findIndex((_, seat) => String(seat + 1) === link.get("seat"));
    const seat = byNumber >= 0 ? byNumber : names.indexOf(link.get("seat"));
    this.choose(seat >= 0 ? seat : null);
    if (link.has("round")) this.player.jump(film.startOf(whole("round")) + whole("step"));
  }

  /** Other keys are kept: a source may name its match there. */
  #writeLink() {
    const { film, player, seat } = this;
    const { round } = film.actAt(player.position);
    const link = new URLSearchParams(location.hash.slice(1));
    const step = player.position - film.startOf(round);
    for (const name of ["round", "step", "seat"]) link.delete(name);
    link.set("round", round);
    if (step) link.set("step", step);
    if (seat !== null) link.set("seat", seat + 1);
    history.replaceState(null, "", `#${link}`);
  }
}
