export { type DebugHook, debug } from "./debug/debug.ts";
export { type ExplainOptions, explain } from "./debug/explain.ts";
export { type ExplainHtmlOptions, explainHtml } from "./debug/page.ts";
export type { TraceNode } from "./debug/recorder.ts";
export { type Trace, trace } from "./debug/trace.ts";
export type { BitRange } from "./engine/env.ts";
