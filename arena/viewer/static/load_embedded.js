// Loads the match that is stored in the page itself.

function parts(name) {
  return [...document.querySelectorAll(`[data-part=${name}]`)].map((part) => JSON.parse(part.text));
}

try {
  const [ending] = parts("ending");
  if (!ending) throw new Error("it is cut off");
  const data = new ViewerData(parts("head")[0]);
  new Viewer(data);
  await Promise.all([data.append(parts("chunk")), data.finish(ending)]);
} catch (error) {
  showNotice(`This page cannot be shown (${error.message}). Copy it again, or try a newer browser.`);
}
