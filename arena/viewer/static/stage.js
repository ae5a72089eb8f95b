// The board: fits it to the window, keeps its ground painted, and lets pieces glide.

const calm = matchMedia("(prefers-reduced-motion: reduce)");

class Stage {
  #canvas = $("board");
  #backdrop = document.createElement("canvas");
  #painted = []; // what the backdrop was painted from
  #poses = new Map();
  #animation = 0;

  constructor(size) {
    this.size = size;
  }

  show(scene, view, glideMilliseconds) {
    const hasBoard = !scene.text && this.size.every((length) => length > 0);
    $("caption").textContent = scene.caption;
    $("text").hidden = hasBoard;
    this.#canvas.hidden = !hasBoard;
    cancelAnimationFrame(this.#animation);
    if (!hasBoard) return refill($("text"), scene.text, () => [scene.text]);

    const look = { ...view, size: this.size };
    this.#prepare(scene.ground, look);
    const [before, began] = [this.#poses, performance.now()];
    const draw = () => {
      const glides = glideMilliseconds && !calm.matches;
      const time = glides ? Math.min(1, (performance.now() - began) / glideMilliseconds) : 1;
      const context = this.#canvas.getContext("2d");
      context.reset();
      context.drawImage(this.#backdrop, 0, 0);
      const brush = new Brush(this.#scaled(context), look, before, time * time * (3 - 2 * time));
      brush.paint(scene.shapes);
      this.#poses = brush.poses;
      if (time < 1) this.#animation = requestAnimationFrame(draw);
    };
    draw();
  }

  #prepare(ground, look) {
    const [width, height] = this.size;
    const room = $("frame");
    const fit = devicePixelRatio * Math.min(room.clientWidth / width, room.clientHeight / height);
    const scale = fit > 8 ? Math.floor(fit) : fit; // whole pixels leave no seams between fields
    const wanted = [ground, look.colours, look.seat, scale];
    if (wanted.every((part, i) => part === this.#painted[i])) return;
    this.#painted = wanted;
    for (const canvas of [this.#canvas, this.#backdrop]) {
      canvas.width = Math.max(1, Math.round(width * scale));
      canvas.height = Math.max(1, Math.round(height * scale));
    }
    this.#canvas.style.width = `${this.#canvas.width / devicePixelRatio}px`;
    new Brush(this.#scaled(this.#backdrop.getContext("2d")), look).paint(ground);
  }

  #scaled(context) {
    context.scale(context.canvas.width / this.size[0], context.canvas.height / this.size[1]);
    return context;
  }
}
