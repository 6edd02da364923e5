import * as b from "@cp/binary";
import { CODEGEN } from "@cp/core/kit";
import { afterEach, expect, it, vi } from "vitest";

afterEach(() => {
  vi.unstubAllGlobals();
  b.configure({ compile: "auto" });
});

/** Counts the functions that are made from source. */
function watchFunction() {
  const made = vi.fn(Function);
  vi.stubGlobal("Function", new Proxy(Function, { construct: (_, args) => made(...args) }));
  return made;
}

const point = () => b.struct({ x: b.uint8, y: b.uint8 });
const input = Uint8Array.of(1, 2);

it.runIf(CODEGEN)("compiles a codec only once it is busy, or its input is long", () => {
  const [made, Point] = [watchFunction(), point()];
  Point.parse(input);
  expect(made).not.toHaveBeenCalled();
  for (let i = 0; i < 100; i++) Point.parse(input);
  expect(made).toHaveBeenCalled();
  made.mockClear();
  b.array(point()).parse(new Uint8Array(10_000));
  expect(made).toHaveBeenCalledOnce();
});

it("does not compile the codecs that a busy contextual makes", () => {
  const Chosen = b.struct({ point: b.contextual(point) });
  for (let i = 0; i < 100; i++) Chosen.parse(input);
  const made = watchFunction();
  for (let i = 0; i < 100; i++) Chosen.parse(input);
  expect(made).not.toHaveBeenCalled();
});

it.runIf(CODEGEN)("generates a huge branch only once it is taken", () => {
  const huge = () => b.tuple(Array.from({ length: 40 }, () => b.tuple(Array(20).fill(b.uint8))));
  const Either = b.struct({ kind: b.uint8, body: b.switchOn("kind", { 0: b.uint8, 1: huge(), 2: huge() }) });
  b.configure({ compile: "always" });
  const made = watchFunction();
  expect(Either.parse(Uint8Array.of(0, 7)).body).toBe(7);
  expect(made).toHaveBeenCalledOnce();
  const long = new Uint8Array(801).fill(1);
  expect(Either.build(Either.parse(long))).toEqual(long);
  expect(made.mock.calls.length).toBeGreaterThan(3);
  expect(Either.safeParse(long.subarray(0, 800)).error.path).toEqual(["body", 39, 19]);
});

it('makes no function with "never"', () => {
  b.configure({ compile: "never" });
  const made = watchFunction();
  expect(b.array(point()).parse(new Uint8Array(10_000))).toHaveLength(5000);
  expect(made).not.toHaveBeenCalled();
});

it("refuses an unknown mode", () => {
  expect(() => b.configure({ compile: true })).toThrow(b.SchemaError);
});
