// Bids its highest card.
require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const view = JSON.parse(line);
  console.log(JSON.stringify({ answer: Math.max(...view.hands[view.seat]) }));
});
