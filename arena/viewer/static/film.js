// A match as viewer/film.py packs it. A position counts scenes from the start of the film.

const KEPT_OPEN = 48; // reels and grounds

async function unpack(packed) {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"))).json();
}

/** Whoever has the reels calls `append`, and then `finish`. Each fires "change". */
class Film extends EventTarget {
  acts = [];
  marks = [];
  length = 0;
  finale = null;
  #grounds = [];
  #opened = new Map();
  #queue = Promise.resolve();

  constructor(head) {
    super();
    this.head = head;
    this.scores = head.names.map(() => []); // each seat's changes
  }

  append(reels) {
    return this.#inTurn(async () => {
      const indexes = await Promise.all(reels.map((reel) => unpack(reel.index)));
      reels.forEach((reel, number) => this.#enter(reel, indexes[number]));
    });
  }

  finish(finale) {
    return this.#inTurn(() => (this.finale = finale));
  }

  get lastRound() {
    return this.acts.at(-1).round;
  }

  actAt(position) {
    return this.acts[countWhile(this.acts, (act) => act.start <= position) - 1];
  }

  /** The first position of a round; past the last round, the end. */
  startOf(round) {
    return this.acts[countWhile(this.acts, (act) => act.round < round)]?.start ?? this.length - 1;
  }

  async scene(position) {
    const act = this.actAt(position);
    const [scenes] = await this.#contents(act);
    const [caption, ground, shapes, panels, text] = scenes[position - act.start];
    return { caption, ground: await this.#open(this.#grounds[ground]), shapes, panels, text };
  }

  async replies(round, seat) {
    const from = countWhile(this.acts, (act) => act.round < round);
    const to = countWhile(this.acts, (act) => act.round <= round);
    const contents = await Promise.all(this.acts.slice(from, to).map((act) => this.#contents(act)));
    return contents.flatMap(([, replies]) => replies.filter((reply) => reply.seat === seat));
  }

  #inTurn(change) {
    this.#queue = this.#queue.then(change).then(() => this.dispatchEvent(new Event("change")));
    return this.#queue;
  }

  #enter(reel, index) {
    for (const packed of reel.grounds) this.#grounds.push({ packed });
    const parcel = { packed: reel.acts };
    index.forEach(([round, scenes, scores, marks], place) => {
      const start = this.length;
      this.acts.push({ round, start, parcel, place });
      for (const [scene, seat, score, seats] of scores) {
        this.scores[seat].push({ position: start + scene, score, seats });
      }
      for (const [scene, seat, text, isFault] of marks) {
        this.marks.push({ position: start + scene, round, seat, text, isFault });
      }
      this.length += scenes;
    });
  }

  async #contents(act) {
    return (await this.#open(act.parcel))[act.place];
  }

  #open(parcel) {
    const contents = this.#opened.get(parcel) ?? unpack(parcel.packed);
    this.#opened.delete(parcel); // a Map keeps its order, so the first is the longest unused
    this.#opened.set(parcel, contents);
    if (this.#opened.size > KEPT_OPEN) this.#opened.delete(this.#opened.keys().next().value);
    return contents;
  }
}
