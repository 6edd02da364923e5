export type Reply =
  | { tag: "status" | "error"; value: string }
  | { tag: "integer"; value: bigint }
  | { tag: "bulk"; value: Uint8Array }
  | { tag: "array"; value: readonly Reply[] }
  | { tag: "nil" | "nilArray" };

export interface Command {
  words: string[];
}
