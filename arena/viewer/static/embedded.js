// The source of a page that carries its match within it.

function parts(name) {
  return [...document.querySelectorAll(`[data-part=${name}]`)].map((part) => JSON.parse(part.text));
}

try {
  const [finale] = parts("finale");
  if (!finale) throw new Error("it is cut off");
  const film = new Film(parts("head")[0]);
  new Viewer(film);
  await Promise.all([film.append(parts("reel")), film.finish(finale)]);
} catch (error) {
  notify(`This page cannot be shown (${error.message}). Copy it again, or try a newer browser.`);
}
