// Small helpers. What a match supplies reaches the page as text nodes, never as markup.

const $ = (id) => document.getElementById(id);
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const formatNumber = (number) => number.toLocaleString("en");
const FONT = 'system-ui, "Segoe UI", Roboto, "Liberation Sans", sans-serif';

/** Whether the view of `seat` (null for everything) shows a secret of `seats` (null for none). */
const canSee = (seat, seats) => seat === null || !seats || seats.includes(seat);

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter(Boolean));
  return made;
}

/** Gives an element and its children a seat's colours, as --seat and --seat-ink. */
function withSeatColours(target, seat) {
  target.style.setProperty("--seat", `var(--seat${seat})`);
  target.style.setProperty("--seat-ink", `var(--ink${seat})`);
  return target;
}

const seatBadge = (seat) => withSeatColours(element("span", "seat-badge", String(seat + 1)), seat);

/** Rebuilds only when `key` changes, so that selection and scrolling survive a step. */
function setChildren(target, key, children) {
  if (target.childrenKey === key) return;
  target.childrenKey = key;
  target.replaceChildren(...children());
}

/** How many items of a sorted list come before the first that fails `test`. */
function countWhile(items, test) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

function showNotice(text) {
  $("notice").textContent = text;
  $("notice").hidden = !text;
}
