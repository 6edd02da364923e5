/** Unpacks the `PageData` of `page.ts`. Nodes are numbered parents first, so a subtree is a run of numbers. */
export const MODEL: string = String.raw`
const $ = (id) => document.getElementById(id);
const { buffers, texts, nodes, bits, errorOffset } = JSON.parse($("data").textContent);
const count = nodes.length / 6;
const [start, parent, depth, after, index, place, tone] = Array.from({ length: 7 }, () => new Int32Array(count));
const open = new Uint8Array(count);
const textOf = (n) => texts[nodes[n * 6 + 1]];
const end = (n) => start[n] + nodes[n * 6 + 3];
const childCount = (n) => nodes[n * 6 + 4];
const bufferOf = (n) => nodes[n * 6 + 5] >> 1;
const failed = (n) => nodes[n * 6 + 5] & 1;
const nameOf = (n) => (nodes[n * 6] === -1 ? index[n] : texts[nodes[n * 6]]);
const bitRanges = new Map();
for (let i = 0; i < bits.length; i += 3) bitRanges.set(bits[i], i);
/** The first bit and the number of bits of a node that holds parts of bytes. */
function bitsOf(n) {
  const i = bitRanges.get(n);
  return i >= 0 && { from: 8 * start[n] + bits[i + 1], length: bits[i + 2] >> 1, lsb: bits[i + 2] & 1 };
}
const inBuffer = buffers.map(() => []);

for (let n = 0, leaves = 0, stack = []; n < count; n++) {
  const up = stack.at(-1);
  start[n] = (n && start[n - 1]) + nodes[n * 6 + 2];
  parent[n] = up ? up.n : -1;
  depth[n] = stack.length;
  place[n] = up ? ++up.seen : 1;
  if (nodes[n * 6] === -1) index[n] = up.items++;
  // Bit fields that share their bytes share a colour.
  if (!childCount(n)) tone[n] = n && !childCount(n - 1) && start[n] === start[n - 1] ? tone[n - 1] : leaves++ % 6;
  inBuffer[bufferOf(n)].push(n);
  stack.push({ n, seen: 0, items: 0 });
  while (stack.length && stack.at(-1).seen === childCount(stack.at(-1).n)) after[stack.pop().n] = n + 1;
}

const layers = [];
function layerOf(buffer) {
  if (layers[buffer]) return layers[buffer];
  const text = atob(buffers[buffer]);
  const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  const owner = new Int32Array(bytes.length).fill(-1);
  for (const n of inBuffer[buffer]) if (childCount(n)) owner.fill(n, start[n], end(n));
  for (const n of inBuffer[buffer]) if (!childCount(n)) owner.fill(n, start[n], end(n));
  return (layers[buffer] = { bytes, owner });
}

function pathOf(n) {
  let path = "";
  for (; n > 0; n = parent[n]) {
    const name = nameOf(n);
    if (name !== undefined) path = (typeof name === "number" ? "[" + name + "]" : "." + name) + path;
  }
  return path.replace(/^\./, "");
}

// The root has a row only if it is all there is.
const top = count > 1 ? 1 : 0;
let rows = [];
function listRows() {
  rows = [];
  for (let n = top; n < count; n = open[n] ? n + 1 : after[n]) rows.push(n);
}

/** The row of a node, or of its nearest ancestor in sight. */
function rowOf(n) {
  for (let up = parent[n]; up > 0; up = parent[up]) if (!open[up]) n = up;
  let [low, high] = [0, rows.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rows[middle] < n) low = middle + 1;
    else high = middle;
  }
  return low;
}

// Opens level after level, as long as the tree stays short.
for (let queue = [0], i = 0, shown = 0; i < queue.length; i++) {
  const n = queue[i];
  if (n && shown + childCount(n) > 120) continue;
  open[n] = 1;
  shown += childCount(n);
  for (let child = n + 1; child < after[n] && shown < 120; child = after[child]) queue.push(child);
}
`;
