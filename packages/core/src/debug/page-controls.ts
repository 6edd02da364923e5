/** The part of the page's script that answers keys and the pointer, and makes the first selection. */
export const CONTROLS = `
const nodeAt = (event) => +(event.target.closest("[data-node]")?.dataset.node ?? -1);

function onKeys(box, actions) {
  box.addEventListener("keydown", (event) => {
    const action = !event.altKey && !event.metaKey && actions()[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  });
}

onKeys($("tree"), () => {
  const row = rowOf(Math.max(chosen, top));
  const n = rows[row];
  const move = (by) => () => choose(rows[Math.max(Math.min(row + by, rows.length - 1), 0)]);
  const toggle = () => childCount(n) && fold(n, !open[n]);
  return {
    ArrowDown: move(1), ArrowUp: move(-1), PageDown: move(tree.page()), PageUp: move(-tree.page()),
    Home: move(-count), End: move(count), Enter: toggle, " ": toggle,
    ArrowRight: () => childCount(n) && (open[n] ? choose(n + 1) : fold(n, 1)),
    ArrowLeft: () => (childCount(n) && open[n] ? fold(n, 0) : parent[n] > 0 && choose(parent[n])),
  };
});

onKeys($("hex"), () => {
  const move = (by) => () => chooseByte(cursor + by);
  return {
    ArrowRight: move(1), ArrowLeft: move(-1), ArrowDown: move(columns), ArrowUp: move(-columns),
    PageDown: move(columns * hex.page()), PageUp: move(-columns * hex.page()),
    Home: move(-Infinity), End: move(Infinity),
  };
});

$("tree").onclick = (event) => {
  const n = nodeAt(event);
  if (n < 0) return;
  if (childCount(n) && (n === chosen || event.target.matches(".twisty"))) fold(n, !open[n]);
  else choose(n);
};
$("hex").onclick = ({ target }) => target.dataset.at && chooseByte(+target.dataset.at);
$("tree").onmouseover = (event) => hover(nodeAt(event));
$("hex").onmouseover = ({ target }) => hover(layerOf(buffer).owner[target.dataset.at] ?? -1);
$("tree").onmouseleave = $("hex").onmouseleave = () => hover(-1);

function foldAll(state) {
  open.fill(state, 1);
  listRows();
  choose(rows[rowOf(Math.max(chosen, top))]);
}
$("expand").onclick = () => foldAll(1);
$("collapse").onclick = () => foldAll(0);

$("goto").onkeydown = ({ key, target }) => {
  if (key !== "Enter") return;
  const at = target.value.trim() ? Number(target.value) : -1;
  const valid = Number.isInteger(at) && at >= 0 && at < layerOf(0).bytes.length;
  target.ariaInvalid = !valid;
  if (valid) chooseByte(at, 0);
  else $("status").textContent = "There is no such byte; the input has " + sizeText(layerOf(0).bytes.length);
};
narrow.onchange = () => choose(chosen, cursor, buffer);

/** Selects the innermost field that failed. */
function showError() {
  let n = 0;
  for (let child = 1; child < count; child++) if (failed(child) && failed(parent[child])) n = child;
  if (n && bufferOf(n)) choose(n);
  else choose(n || (top ? -1 : 0), errorOffset, 0);
}

listRows();
if (errorOffset === undefined) choose(top);
else ($("show-error").onclick = showError)();
$("tree").focus();
`;
