// Keeps the current position in the match, and moves it forward while playing.

const STEP_TRANSITION_MILLISECONDS = 160;
const LONGEST_FRAME_MILLISECONDS = 250; // a hidden tab gets no frames, and must not leap ahead

class Playback {
  position = 0;
  speed = 1;
  isPlaying = false;
  #animation = 0;

  /** `onChange` is told how many milliseconds pieces may take to transition. */
  constructor(data, onChange) {
    this.data = data;
    this.onChange = onChange;
  }

  get isOver() {
    return this.data.ending !== null && this.position === this.data.length - 1;
  }

  seek(position, transition = 0) {
    this.position = clamp(position, 0, this.data.length - 1);
    if (this.isOver) this.#stop();
    this.onChange(transition);
  }

  moveBy(scenes) {
    this.#stop();
    this.seek(this.position + scenes, STEP_TRANSITION_MILLISECONDS);
  }

  jump(position) {
    this.#stop();
    this.seek(position);
  }

  /** At the end of a match that is still running, it waits for more steps. */
  play() {
    this.#stop();
    if (this.isOver) this.position = 0;
    this.isPlaying = true;
    let [dueScenes, last] = [0, performance.now()];
    const tick = (now) => {
      const milliseconds = 1000 / (this.data.head.pace * this.speed);
      dueScenes += clamp(now - last, 0, LONGEST_FRAME_MILLISECONDS) / milliseconds;
      last = now;
      const scenes = Math.min(Math.floor(dueScenes), this.data.length - 1 - this.position);
      dueScenes %= 1;
      this.#animation = requestAnimationFrame(tick);
      if (scenes > 0) this.seek(this.position + scenes, scenes === 1 ? 0.85 * milliseconds : 0);
      else if (this.isOver) this.pause();
    };
    this.#animation = requestAnimationFrame(tick);
    this.onChange(0);
  }

  pause() {
    this.jump(this.position);
  }

  #stop() {
    this.isPlaying = false;
    cancelAnimationFrame(this.#animation);
  }
}
