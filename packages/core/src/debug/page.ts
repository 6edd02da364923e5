import type { ParseOptions, Source } from "../base/public-types.ts";
import { plural, visible } from "../base/show.ts";
import type { AnyCodec } from "../engine/codec-types.ts";
import { badArgument } from "../engine/input.ts";
import { partialBits } from "./bit-digits.ts";
import { describe, describeError, walk } from "./describe.ts";
import { SCRIPT } from "./page-script.ts";
import { STYLE } from "./page-style.ts";
import { type Trace, trace } from "./trace.ts";

/** Options of `explainHtml`, beside those of `parse`. */
export interface ExplainHtmlOptions extends ParseOptions {
  /** The page's heading, such as the name of the file. Default `"Input"`. */
  title?: string;
}

/** A trace as the page's script takes it: small numbers in one flat list, since there may be millions. */
interface PageData {
  /** In Base64: the input, then each decoded content. */
  buffers: string[];
  /** Names and values. */
  texts: string[];
  /**
   * Six numbers a node, parents first: its name (a text, or one of the two below), its value (a text), its start
   * less that of the node before, its size, its number of children, and twice its buffer plus 1 if it failed.
   */
  nodes: number[];
  /** For the nodes that hold parts of bytes, three numbers: its index, its bit offset, and twice its bits plus 1 for "lsb". */
  bits: number[];
  errorOffset: number | undefined;
}

const NEXT_INDEX = -1;
const NAMELESS = -2;

function indexIn<T>(known: Map<T, number>, item: T): number {
  return known.get(item) ?? known.set(item, known.size).size - 1;
}

function base64(bytes: Uint8Array): string {
  const pieces: string[] = [];
  // A multiple of three, so that no piece but the last is padded.
  for (let i = 0; i < bytes.length; i += 6144)
    pieces.push(btoa(String.fromCharCode(...bytes.subarray(i, i + 6144))));
  return pieces.join("");
}

function dataOf(root: Trace): PageData {
  const buffers = new Map<Uint8Array | undefined, number>([[undefined, 0]]);
  const texts = new Map<string, number>();
  const nodes: number[] = [];
  const bits: number[] = [];
  let before = 0;
  walk(root, (node) => {
    const { name, start, end } = node;
    const range = partialBits(node);
    if (range) bits.push(nodes.length / 6, range.offset, 2 * range.length + +(range.first === "lsb"));
    nodes.push(
      typeof name === "string" ? indexIn(texts, name) : name === undefined ? NAMELESS : NEXT_INDEX,
      indexIn(texts, describe(node)),
      start - before,
      end - start,
      node.children.length,
      indexIn(buffers, node.content) * 2 + (node.failed ? 1 : 0),
    );
    before = start;
  });
  return {
    buffers: [...buffers.keys()].map((content) => base64(content ?? root.bytes)),
    texts: [...texts.keys()].map(visible),
    nodes,
    bits,
    errorOffset: root.error?.offset,
  };
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}

/**
 * One page that needs no other file and no network: a hex view beside a tree of the fields, each highlighting
 * the other. It holds all of the input.
 * @example await writeFile("logo.html", explainHtml(Png, await readFile("logo.png"), { title: "logo.png" }));
 */
export function explainHtml(codec: AnyCodec, input: Source, options: ExplainHtmlOptions = {}): string {
  const { title = "Input", ...parseOptions } = options;
  if (typeof title !== "string") throw badArgument("a string as title", title);
  const root = trace(codec, input, parseOptions);
  const heading = escapeHtml(visible(title));
  const left = root.error ? 0 : root.bytes.length - root.end;
  const error = root.error && escapeHtml(describeError(root.error).join("\n"));
  // With no "<", the data cannot end its element or open a comment.
  const data = JSON.stringify(dataOf(root)).replaceAll("<", "\\u003c");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${heading}</title>
<style>${STYLE}</style>
</head>
<body>
<header>
<h1>${heading}</h1>
<span class="size">${plural(root.bytes.length)}${left ? `, ${left} left over` : ""}</span>
<label>Go to byte <input id="goto" placeholder="87 or 0x57" size="10" autocomplete="off" spellcheck="false"></label>
</header>
${error ? `<div id="error" role="alert"><pre>${error}</pre><button id="show-error">Show</button></div>` : ""}
<noscript>This page needs JavaScript.</noscript>
<main>
<section class="bytes"><h2 id="source"></h2>
<div id="hex" class="list" tabindex="0" role="application" aria-labelledby="source" aria-describedby="keys"></div></section>
<section class="fields"><h2><span id="fields">Fields</span><button id="expand">Expand all</button><button id="collapse">Collapse all</button></h2>
<div id="tree" class="list" tabindex="0" role="tree" aria-labelledby="fields" aria-describedby="keys"></div></section>
</main>
<footer><output id="status"></output><span id="keys">Arrows move · Enter folds · Tab switches pane</span></footer>
<script id="data" type="application/json">${data}</script>
<script type="module">${SCRIPT}</script>
</body>
</html>
`;
}
