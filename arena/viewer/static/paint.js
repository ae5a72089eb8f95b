// Paints the shapes of core/drawing/shapes.py. Each is an array: its kind, then its fields in order.

const TEXT_PIXELS = 64; // browsers round tiny font sizes, so text is set large and scaled down

class ShapePainter {
  poses = new Map(); // where each named piece was painted
  #turn = 0;

  /** Pieces are painted `progress` of the way from their poses in `before`. */
  constructor(context, { colours, seat, size }, before = new Map(), progress = 1) {
    Object.assign(this, { context, colours, seat, size, before, progress });
    context.lineCap = context.lineJoin = "round";
    context.font = `bold ${TEXT_PIXELS}px ${FONT}`;
  }

  paint(shapes) {
    for (const [kind, ...fields] of shapes) this[kind](...fields);
  }

  rect(x, y, width, height, fill, opacity, corner = 0, outline, thickness) {
    this.context.beginPath();
    this.context.roundRect(x, y, width, height, corner);
    this.#fillAndStroke(fill, opacity, outline, thickness);
  }

  circle(x, y, radius, fill, opacity, outline, thickness) {
    this.context.beginPath();
    this.context.arc(x, y, Math.max(radius, 0), 0, 2 * Math.PI);
    this.#fillAndStroke(fill, opacity, outline, thickness);
  }

  polygon(points, fill, opacity, outline, thickness) {
    this.#trace(points);
    this.context.closePath();
    this.#fillAndStroke(fill, opacity, outline, thickness);
  }

  line(points, colour, thickness, opacity) {
    this.#trace(points);
    this.#fillAndStroke(null, opacity, colour, thickness);
  }

  text(x, y, text, size, colour = "ink", halo = null, align = "center") {
    const { context } = this;
    const baseline = 0.36 * TEXT_PIXELS; // half the height of a digit
    context.save();
    context.translate(x, y);
    context.rotate(-this.#turn);
    context.scale(size / TEXT_PIXELS, size / TEXT_PIXELS);
    context.globalAlpha = 1;
    context.textAlign = align;
    if (halo) {
      context.strokeStyle = this.colours[halo];
      context.lineWidth = TEXT_PIXELS / 4;
      context.strokeText(text, 0, baseline);
    }
    context.fillStyle = this.colours[colour];
    context.fillText(text, 0, baseline);
    context.restore();
  }

  piece(x, y, shapes, name = "", turn = 0) {
    if (name) {
      const turned = this.before.get(name)?.[2] ?? turn;
      turn -= 360 * Math.round((turn - turned) / 360); // the short way round
      [x, y, turn] = this.#interpolate(name, [x, y, turn]);
    }
    const outer = this.#turn;
    const angle = (turn * Math.PI) / 180;
    this.context.save();
    this.context.translate(x, y);
    this.context.rotate(angle);
    this.#turn += angle;
    this.paint(shapes);
    this.#turn = outer;
    this.context.restore();
  }

  secret(seats, shapes) {
    if (canSee(this.seat, seats)) this.paint(shapes);
  }

  /** Fog is not animated, because its moving window would show what the seat never saw. */
  fog(seat, ...opening) {
    if (seat !== this.seat) return;
    const { context } = this;
    context.beginPath();
    context.rect(-1, -1, this.size[0] + 2, this.size[1] + 2);
    context.rect(...opening);
    context.globalAlpha = 1;
    context.fillStyle = this.colours.fog;
    context.fill("evenodd");
  }

  #interpolate(name, goal) {
    const from = this.before.get(name) ?? goal;
    const pose = goal.map((value, i) => from[i] + (value - from[i]) * this.progress);
    this.poses.set(name, pose);
    return pose;
  }

  #trace(points) {
    this.context.beginPath();
    for (const [x, y] of points) this.context.lineTo(x, y);
  }

  #fillAndStroke(fill, opacity = 1, outline = null, thickness = 0.05) {
    const { context } = this;
    context.globalAlpha = opacity;
    if (fill) {
      context.fillStyle = this.colours[fill];
      context.fill();
    }
    if (outline) {
      context.strokeStyle = this.colours[outline];
      context.lineWidth = thickness;
      context.stroke();
    }
  }
}
