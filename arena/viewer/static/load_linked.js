// Loads one match of a tournament's site from its script in the folder matches/.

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
  const [head, chunks, ending] = window.arenaFilm;
  const data = new ViewerData(head);
  new Viewer(data);
  await Promise.all([data.append(chunks), data.finish(ending)]);
} catch (error) {
  showNotice(`This match cannot be shown (${error.message}). Open it from the tournament's pages.`);
}
