// The position in a film, and its movement through time.

const STEP_GLIDE_MILLISECONDS = 160;
const LONGEST_FRAME_MILLISECONDS = 250; // a hidden tab gets no frames, and must not leap ahead

class Player {
  position = 0;
  speed = 1;
  isPlaying = false;
  #animation = 0;

  /** `changed` is told how many milliseconds pieces may take to glide. */
  constructor(film, changed) {
    this.film = film;
    this.changed = changed;
  }

  get isOver() {
    return this.film.finale !== null && this.position === this.film.length - 1;
  }

  seek(position, glide = 0) {
    this.position = clamp(position, 0, this.film.length - 1);
    if (this.isOver) this.#halt();
    this.changed(glide);
  }

  step(scenes) {
    this.#halt();
    this.seek(this.position + scenes, STEP_GLIDE_MILLISECONDS);
  }

  jump(position) {
    this.#halt();
    this.seek(position);
  }

  /** At the end of a film that is still growing, it waits for more. */
  play() {
    this.#halt();
    if (this.isOver) this.position = 0;
    this.isPlaying = true;
    let [due, last] = [0, performance.now()];
    const tick = (now) => {
      const milliseconds = 1000 / (this.film.head.pace * this.speed);
      due += clamp(now - last, 0, LONGEST_FRAME_MILLISECONDS) / milliseconds;
      last = now;
      const scenes = Math.min(Math.floor(due), this.film.length - 1 - this.position);
      due %= 1;
      this.#animation = requestAnimationFrame(tick);
      if (scenes > 0) this.seek(this.position + scenes, scenes === 1 ? 0.85 * milliseconds : 0);
      else if (this.isOver) this.pause();
    };
    this.#animation = requestAnimationFrame(tick);
    this.changed(0);
  }

  pause() {
    this.jump(this.position);
  }

  #halt() {
    this.isPlaying = false;
    cancelAnimationFrame(this.#animation);
  }
}
