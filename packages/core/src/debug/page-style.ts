/** The style sheet of `explainHtml`'s page. `page-script.ts` relies on rows being 22px high. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --paper: #fff; --panel: #f5f6f8; --rule: #d9dde3; --ink: #1c2128; --faint: #5f6974;
  --accent: #0b5fd0; --on-accent: #fff; --chosen: #dbe9fd; --bad: #c21f2c; --bad-paper: #fdebec;
  --text: #12692f; --number: #0a4fa8; --tint: 75% 90%; --chip: 60% 62%;
  --mono: 13px/22px ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --paper: #14171c; --panel: #1c2027; --rule: #323842; --ink: #e3e7ed; --faint: #98a2af;
    --accent: #6cb0ff; --on-accent: #0b1522; --chosen: #1c3556; --bad: #ff8d94; --bad-paper: #3a1a1e;
    --text: #86d99b; --number: #93c4ff; --tint: 32% 22%; --chip: 45% 52%;
  }
}
* { box-sizing: border-box; }
body {
  display: flex; flex-direction: column; height: 100dvh; margin: 0;
  font: 13px/22px system-ui, sans-serif; color: var(--ink); background: var(--paper);
}
header, footer, #error { display: flex; gap: 12px; align-items: center; padding: 8px 16px; }
header, footer { background: var(--panel); white-space: nowrap; }
header { border-bottom: 1px solid var(--rule); }
footer { border-top: 1px solid var(--rule); padding-block: 5px; }
h1, #status, #source, .name, .value { overflow: hidden; text-overflow: ellipsis; }
h1 { margin: 0; font-size: 15px; }
h2 {
  display: flex; flex: none; gap: 6px; align-items: center; height: 34px; margin: 0; padding: 0 16px;
  font-size: 12px; color: var(--faint); white-space: nowrap;
}
.size, label, #keys, .offset, .range, .twisty, .nameless, .unread { color: var(--faint); }
.size, #fields, #status, #error pre { flex: 1; }
input, button {
  padding: 0 8px; border: 1px solid var(--rule); border-radius: 5px;
  font: inherit; font-weight: 400; color: var(--ink); background: var(--paper);
}
input { margin-left: 4px; }
input[aria-invalid="true"] { border-color: var(--bad); outline-color: var(--bad); }
button { cursor: pointer; }
button:hover { border-color: var(--accent); }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px; }
#error { align-items: start; color: var(--bad); background: var(--bad-paper); }
#error pre { min-width: 0; max-height: 30vh; margin: 0; overflow: auto; white-space: pre-wrap; }
#error pre, #status, .list { font: var(--mono); }
main { display: flex; flex: 1; min-height: 0; }
section { display: flex; flex-direction: column; min-width: 0; min-height: 0; }
section:has(.list:focus-visible) h2 { color: var(--accent); box-shadow: inset 0 2px var(--accent); }
.bytes { flex: none; border-right: 1px solid var(--rule); }
#source { width: 0; min-width: 100%; }
.fields { flex: 1; }
.list { flex: 1; overflow: hidden auto; overflow-anchor: none; scrollbar-gutter: stable; outline: 0; cursor: default; }
.window { display: flow-root; position: sticky; top: 0; height: 0; }
.row { display: flex; height: 22px; padding: 0 16px; white-space: pre; }
.c0 { --hue: 212; } .c1 { --hue: 42; } .c2 { --hue: 148; } .c3 { --hue: 280; } .c4 { --hue: 18; } .c5 { --hue: 182; }
.offset { width: var(--offset); margin-right: 2ch; text-align: right; }
.pairs { display: flex; width: calc(var(--columns) * 3ch); margin-right: 2ch; }
.pairs span { width: 3ch; text-align: center; }
.chars { display: flex; width: calc(var(--columns) * 1ch); }
.chars span { width: 1ch; }
#hex [data-at] { border-block: 1px solid transparent; line-height: 20px; background: hsl(var(--hue) var(--tint)) padding-box; }
#hex [data-at].hover { background: hsl(var(--hue, 212) var(--chip) / 0.6) padding-box; }
#hex [data-at].chosen { color: var(--on-accent); background: var(--accent) padding-box; }
#hex [data-at].stop { color: var(--paper); background: var(--bad) padding-box; }
#hex:focus .pairs .cursor { position: relative; outline: 2px solid var(--ink); outline-offset: -1px; }
#tree .row { padding-left: calc(8px + min(var(--depth) * 16px, 50%)); }
#tree .hover { background: var(--panel); }
#tree [aria-selected="true"] { background: var(--chosen); }
#tree:focus [aria-selected="true"] { box-shadow: inset 3px 0 var(--accent); }
.twisty { display: grid; flex: none; place-items: center; width: 22px; }
.twisty::before { content: ""; width: 9px; height: 9px; border-radius: 2px; background: hsl(var(--hue) var(--chip)); }
[aria-expanded] .twisty { cursor: pointer; }
[aria-expanded] .twisty::before { background: currentColor; clip-path: polygon(15% 0, 95% 50%, 15% 100%); }
[aria-expanded="true"] .twisty::before { rotate: 90deg; }
.name { flex: none; max-width: 50%; margin-right: 1.5ch; }
.value { flex: 1; color: var(--number); }
.value.quoted { color: var(--text); }
.value.summary { color: var(--faint); }
.digits { color: var(--faint); }
.digits:not(:empty) + .range { min-width: 14ch; text-align: right; }
.range { margin-left: 2ch; font-size: 12px; }
.failed .name, .failed .value { color: var(--bad); }
.failed .name::after { content: " ✗"; }
@media (max-width: 720px) {
  main { flex-direction: column; }
  .bytes { flex: 0 0 40%; border-right: 0; border-bottom: 1px solid var(--rule); }
  .size { flex: 1 0 auto; }
  #keys, .range, .digits { display: none; }
}
@media (forced-colors: active) {
  #hex .chosen, #hex .stop, #tree [aria-selected="true"] { outline: 1px solid Highlight; }
}
`;
