// The script of `explainHtml`'s page. It is kept as text: a function's own source would arrive rewritten by
// the user's bundler, with calls to helpers that the page does not have. Names and values reach the document
// only through `textContent`.

import { CONTROLS } from "./page-controls.ts";
import { MODEL } from "./page-model.ts";

/** A scrolling list that has elements only for the rows in sight. */
const LIST = `
const ROW = 22;
// Browsers cap the height of an element, so beyond this the scroll bar is scaled.
const TALLEST = 8e6;

function element(className, text = "", tag = "span") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function virtualList(box, size, makeRow) {
  const [view, filler] = [element("window", "", "div"), element("", "", "div")];
  view.role = filler.role = "none";
  box.append(view, filler);
  let [y, scrolled] = [0, 0];
  const room = () => Math.max(size() * ROW - box.clientHeight, 0);
  const scale = () => room() / (Math.min(size() * ROW, TALLEST) - box.clientHeight) || 1;
  function draw(reveal) {
    filler.style.height = Math.min(size() * ROW, TALLEST) + "px";
    const height = box.clientHeight;
    if (reveal !== undefined) {
      const near = Math.min(Math.max(y, (reveal + 1) * ROW - height), reveal * ROW);
      y = Math.abs(near - y) > 2 * ROW ? (reveal - Math.floor(height / ROW / 3)) * ROW : near;
    }
    y = Math.max(Math.min(y, room()), 0);
    if (Math.abs(box.scrollTop - y / scale()) >= 1) box.scrollTop = y / scale();
    scrolled = box.scrollTop;
    const first = Math.floor(y / ROW);
    const length = Math.min(size(), Math.ceil((y + height) / ROW)) - first;
    view.replaceChildren(...Array.from({ length }, (_, i) => makeRow(first + i)));
    if (length > 0) view.firstChild.style.marginTop = first * ROW - y + "px";
  }
  box.addEventListener("scroll", () => {
    if (box.scrollTop === scrolled) return;
    y = box.scrollTop * scale();
    draw();
  });
  new ResizeObserver(() => draw()).observe(box);
  return { draw, page: () => Math.max(Math.floor(box.clientHeight / ROW) - 1, 1) };
}
`;

const VIEWS = `
const narrow = matchMedia("(max-width: 1040px)");
let [chosen, cursor, buffer, columns] = [-1, 0, 0, 16];
function covers(n, at) {
  if (n < 0 || bufferOf(n) !== buffer) return false;
  const { from = 8 * start[n], length = 8 * (end(n) - start[n]) } = bitsOf(n);
  return length > 0 && 8 * at + 8 > from && 8 * at < from + length;
}
const sizeText = (size) => size + (size === 1 ? " byte" : " bytes");
const bitPlace = (bit) => Math.floor(bit / 8) + "." + (bit % 8);

function rangeText(n) {
  const { from, length } = bitsOf(n);
  if (length >= 0) return bitPlace(from) + (length > 1 ? "–" + bitPlace(from + length - 1) : "");
  return start[n] + (end(n) - start[n] > 1 ? "–" + (end(n) - 1) : "");
}

/** The bytes of a short bit field in binary, with a dot for each bit of another field. */
function bitDigits(n) {
  const { from, length, lsb } = bitsOf(n);
  if (!length || length > 32 || childCount(n)) return "";
  const digits = [];
  for (let at = Math.floor(from / 8); 8 * at < from + length; at++) {
    const own = (i) => 8 * at + (lsb ? 7 - i : i) >= from && 8 * at + (lsb ? 7 - i : i) < from + length;
    digits.push(layerOf(bufferOf(n)).bytes[at].toString(2).padStart(8, "0").replace(/./g, (digit, i) => (own(i) ? digit : "·")));
  }
  return digits.join(" ");
}

function hexRow(row) {
  const { bytes, owner } = layerOf(buffer);
  const [line, pairs, chars] = [element("row", "", "div"), element("pairs"), element("chars")];
  for (let at = row * columns; at < (row + 1) * columns; at++) {
    const stop = !buffer && at === errorOffset;
    if (at >= bytes.length && !stop) break;
    const [byte, n] = [bytes[at], owner[at]];
    const marks = [
      n >= 0 && !childCount(n) ? "c" + tone[n] : n >= 0 ? "" : "unread",
      covers(chosen, at) && "chosen",
      at === cursor && "cursor",
      stop && "stop",
    ].filter(Boolean).join(" ");
    pairs.append(element(marks, byte?.toString(16).padStart(2, "0") ?? "··"));
    chars.append(element(marks, byte >= 32 && byte < 127 ? String.fromCharCode(byte) : "·"));
    pairs.lastChild.dataset.at = chars.lastChild.dataset.at = at;
  }
  line.append(element("offset", row * columns), pairs, chars);
  return line;
}

/** The first fields of a folded struct, to tell it from its neighbours. */
function preview(n) {
  const fields = [];
  for (let child = n + 1; child < after[n] && fields.length < 6; child = after[child]) {
    const name = nameOf(child);
    if (typeof name === "number") break;
    if (name !== undefined) fields.push(name + ": " + (textOf(child) || "…"));
  }
  return fields.join(", ");
}

function treeRow(row) {
  const n = rows[row];
  const [name, text] = [nameOf(n), textOf(n) || (open[n] ? "" : preview(n))];
  const line = element("row c" + tone[n] + (failed(n) ? " failed" : ""), "", "div");
  Object.assign(line, { id: "n" + n, role: "treeitem", ariaSelected: n === chosen, ariaLevel: depth[n] || 1 });
  Object.assign(line, { ariaPosInSet: place[n], ariaSetSize: n ? childCount(parent[n]) : 1 });
  if (childCount(n)) line.ariaExpanded = !!open[n];
  line.dataset.node = n;
  line.style.setProperty("--depth", depth[n] - top);
  const label = typeof name === "number" ? "[" + name + "]" : (name ?? (n ? "–" : "value"));
  line.append(
    element("twisty"),
    element(typeof name === "string" ? "name" : "name nameless", label),
    element(text[0] === '"' ? "value quoted" : childCount(n) ? "value summary" : "value", text),
    element("digits", bitDigits(n)),
    element("range", (bufferOf(n) ? "+" : "") + rangeText(n)),
  );
  return line;
}

const hexSize = () => Math.max(layerOf(buffer).bytes.length, buffer ? 1 : (errorOffset ?? 0) + 1);
const hex = virtualList($("hex"), () => Math.ceil(hexSize() / columns), hexRow);
const tree = virtualList($("tree"), () => rows.length, treeRow);

function statusText() {
  if (chosen < 0) return "Byte " + cursor + " is in no field";
  const field = [pathOf(chosen), textOf(chosen)].filter(Boolean).join(childCount(chosen) ? ": " : " = ");
  const { from, length } = bitsOf(chosen);
  const where = length >= 0
    ? length + (length === 1 ? " bit" : " bits") + " at byte " + Math.floor(from / 8) + ", bit " + (from % 8)
    : sizeText(end(chosen) - start[chosen]) + " at " + start[chosen] + " (0x" + start[chosen].toString(16) + ")";
  return [field, where, bitDigits(chosen), cursor !== start[chosen] && "byte " + cursor].filter(Boolean).join(" · ");
}

/** Selects a node (or none, with -1) and a byte, and brings both into sight. */
function choose(n, at = start[n], layer = bufferOf(n)) {
  [chosen, cursor, buffer, columns] = [n, at, layer, narrow.matches ? 8 : 16];
  let opened = false;
  for (let up = parent[n]; up > 0; up = parent[up]) if (!open[up]) opened = open[up] = 1;
  if (opened) listRows();
  const tunnel = pathOf(parent[inBuffer[buffer][0]]) || "the input";
  $("source").textContent = buffer ? "Decoded from " + tunnel : "Bytes";
  $("hex").style.cssText = "--columns:" + columns + ";--offset:" + Math.max(String(hexSize()).length, 4) + "ch";
  $("status").textContent = statusText();
  hex.draw(Math.floor(at / columns));
  tree.draw(n < 0 ? undefined : rowOf(n));
  $("tree").setAttribute("aria-activedescendant", n < 0 ? "" : "n" + rows[rowOf(n)]);
}

function chooseByte(at, layer = buffer) {
  const { bytes, owner } = layerOf(layer);
  const within = Math.max(Math.min(at, bytes.length - 1), 0);
  choose(owner[within] ?? -1, within, layer);
}

function fold(n, state) {
  open[n] = state;
  listRows();
  choose(n);
}

/** Highlights a node in both panes, in place: a redraw would replace the element under the pointer. */
function hover(n) {
  const row = n > 0 ? "n" + rows[rowOf(n)] : "";
  for (const line of $("tree").querySelectorAll(".row")) line.classList.toggle("hover", line.id === row);
  for (const cell of $("hex").querySelectorAll("[data-at]")) cell.classList.toggle("hover", covers(n, +cell.dataset.at));
}
`;

export const SCRIPT: string = MODEL + LIST + VIEWS + CONTROLS;
