// Fits the board to the window, caches its painted ground, and animates the pieces.

const NO_SEAT_VIEW =
  "This game has no drawing, so the page cannot show what one bot knew.\n" +
  "Press 0 to see the whole state, including its secrets.";

const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

class BoardView {
  #canvas = $("board");
  #groundCanvas = document.createElement("canvas");
  #groundKey = []; // what the groundCanvas was painted from
  #poses = new Map();
  #animation = 0;

  constructor(size) {
    this.size = size;
  }

  show(scene, view, transition) {
    const hasBoard = !scene.text && this.size.every((length) => length > 0);
    $("caption").textContent = scene.caption;
    $("text").hidden = hasBoard;
    this.#canvas.hidden = !hasBoard;
    cancelAnimationFrame(this.#animation);
    if (!hasBoard) {
      // The text is the whole state, and nothing says which parts of it a seat knew.
      const text = view.seat === null ? scene.text : NO_SEAT_VIEW;
      return setChildren($("text"), text, () => [text]);
    }

    const options = { ...view, size: this.size };
    this.#paintGround(scene.ground, options);
    const [before, began] = [this.#poses, performance.now()];
    const draw = () => {
      const isSmooth = transition && !reducedMotion.matches;
      const time = isSmooth ? Math.min(1, (performance.now() - began) / transition) : 1;
      const context = this.#canvas.getContext("2d");
      context.reset();
      context.drawImage(this.#groundCanvas, 0, 0);
      const painter = new ShapePainter(this.#scaled(context), options, before, time * time * (3 - 2 * time));
      painter.paint(scene.shapes);
      this.#poses = painter.poses;
      if (time < 1) this.#animation = requestAnimationFrame(draw);
    };
    draw();
  }

  #paintGround(ground, options) {
    const [width, height] = this.size;
    const frame = $("frame");
    const fit = devicePixelRatio * Math.min(frame.clientWidth / width, frame.clientHeight / height);
    const scale = fit > 8 ? Math.floor(fit) : fit; // whole pixels leave no gaps between fields
    const wanted = [ground, options.colours, options.seat, scale];
    if (wanted.every((part, i) => part === this.#groundKey[i])) return;
    this.#groundKey = wanted;
    for (const canvas of [this.#canvas, this.#groundCanvas]) {
      canvas.width = Math.max(1, Math.round(width * scale));
      canvas.height = Math.max(1, Math.round(height * scale));
    }
    this.#canvas.style.width = `${this.#canvas.width / devicePixelRatio}px`;
    new ShapePainter(this.#scaled(this.#groundCanvas.getContext("2d")), options).paint(ground);
  }

  #scaled(context) {
    context.scale(context.canvas.width / this.size[0], context.canvas.height / this.size[1]);
    return context;
  }
}
