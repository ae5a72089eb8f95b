// The source of a page that serves many matches, each a script in matches/ beside it.

function load(key) {
  return new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = `matches/${key}.js`;
    script.onload = resolve;
    script.onerror = () => reject(new Error(`matches/${key}.js is missing`));
    document.head.append(script);
  });
}

try {
  const key = new URLSearchParams(location.search).get("match") ?? "";
  if (!/^[\w-]+$/.test(key)) throw new Error("the address names no match");
  await load(key);
  if (!window.arenaFilm) throw new Error("its file is cut off");
  const [head, reels, finale] = window.arenaFilm;
  const film = new Film(head);
  new Viewer(film);
  await Promise.all([film.append(reels), film.finish(finale)]);
} catch (error) {
  notify(`This match cannot be shown (${error.message}). Open it from the tournament's pages.`);
}
