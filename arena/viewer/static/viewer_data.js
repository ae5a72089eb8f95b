// A match as viewer/viewer_data.py packs it. A position counts scenes from its start.

const CACHE_SIZE = 48; // chunks and grounds

async function unpack(packed) {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"))).json();
}

/** A loader calls `append`, and then `finish`. Each fires "change". */
class ViewerData extends EventTarget {
  steps = [];
  marks = [];
  length = 0;
  ending = null;
  #grounds = [];
  #cache = new Map();
  #queue = Promise.resolve();

  constructor(head) {
    super();
    this.head = head;
    this.scores = head.names.map(() => []); // each seat's changes
  }

  append(chunks) {
    return this.#enqueue(async () => {
      const indexes = await Promise.all(chunks.map((chunk) => unpack(chunk.index)));
      chunks.forEach((chunk, number) => this.#addChunk(chunk, indexes[number]));
    });
  }

  finish(ending) {
    return this.#enqueue(() => (this.ending = ending));
  }

  get lastRound() {
    return this.steps.at(-1).round;
  }

  stepAt(position) {
    return this.steps[countWhile(this.steps, (step) => step.start <= position) - 1];
  }

  /** The first position of a round; past the last round, the end. */
  startOf(round) {
    return this.steps[countWhile(this.steps, (step) => step.round < round)]?.start ?? this.length - 1;
  }

  async scene(position) {
    const step = this.stepAt(position);
    const [scenes] = await this.#contents(step);
    const [caption, ground, shapes, panels, text] = scenes[position - step.start];
    return { caption, ground: await this.#unpackCached(this.#grounds[ground]), shapes, panels, text };
  }

  async replies(round, seat) {
    const from = countWhile(this.steps, (step) => step.round < round);
    const to = countWhile(this.steps, (step) => step.round <= round);
    const contents = await Promise.all(this.steps.slice(from, to).map((step) => this.#contents(step)));
    return contents.flatMap(([, replies]) => replies.filter((reply) => reply.seat === seat));
  }

  #enqueue(change) {
    this.#queue = this.#queue.then(change).then(() => this.dispatchEvent(new Event("change")));
    return this.#queue;
  }

  #addChunk(chunk, index) {
    for (const packed of chunk.grounds) this.#grounds.push({ packed });
    const blob = { packed: chunk.acts };
    index.forEach(([round, scenes, scores, marks], offset) => {
      const start = this.length;
      this.steps.push({ round, start, blob, offset });
      for (const [scene, seat, score, seats] of scores) {
        this.scores[seat].push({ position: start + scene, score, seats });
      }
      for (const [scene, seat, text, isFault] of marks) {
        this.marks.push({ position: start + scene, round, seat, text, isFault });
      }
      this.length += scenes;
    });
  }

  async #contents(step) {
    return (await this.#unpackCached(step.blob))[step.offset];
  }

  #unpackCached(blob) {
    const contents = this.#cache.get(blob) ?? unpack(blob.packed);
    this.#cache.delete(blob); // a Map keeps its order, so the first is the longest unused
    this.#cache.set(blob, contents);
    if (this.#cache.size > CACHE_SIZE) this.#cache.delete(this.#cache.keys().next().value);
    return contents;
  }
}
