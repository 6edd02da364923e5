import type { Arch, Callback, Codec, Context, Order } from "@cp/core";
import { branchNode, CHANGE_FIELDS, called, type Facts, factsOf, MERGE, SEPARATE } from "@cp/core/internal";
import {
  CODEGEN,
  codec,
  type Env,
  envWith,
  type Node,
  nodeOf,
  readerOf,
  wrapper,
  writerOf,
} from "@cp/core/kit";

function settingNode(inner: Node, facts: Partial<Facts>): Node {
  const within = (env: Env): Env => envWith(env, facts);
  return wrapper(inner, {
    allowedRewrites: SEPARATE | MERGE | CHANGE_FIELDS,
    mapChildren: (rewrite) => settingNode(rewrite(inner), facts),
    number: inner.number && { ...inner.number, little: inner.number.little ?? facts.little },
    leadingBytes: (env) => inner.leadingBytes(within(env)),
    firstBytes: (env) => inner.firstBytes(within(env)),
    read: (env) => readerOf(inner, within(env)),
    write: (env) => writerOf(inner, within(env)),
    size: (s, ctx, env) => inner.size(s, ctx, within(env)),
    emit: CODEGEN && {
      read: (g, env) => g.child(inner, within(env)),
      write: (g, env, value) => g.child(inner, within(env), value),
    },
  });
}

/** `inner` with a setting, which is given or is one of two `choices` that a callback picks from. */
function withSetting(
  option: "order" | "arch",
  setting: unknown,
  inner: Node,
  choices: readonly unknown[],
): Node {
  const factsFor = (value: unknown): Partial<Facts> => factsOf({ [option]: value ?? null });
  if (typeof setting !== "function") return settingNode(inner, factsFor(setting));
  const facts = choices.map(factsFor);
  // Checked inside the callback, so that a bad answer is reported with the path.
  const indexOf = (answer: unknown): number => {
    if (answer === choices[0] || answer === choices[1]) return answer === choices[0] ? 0 : 1;
    const { little, arch } = factsFor(answer);
    return facts.findIndex((each) => each.little === little && each.arch === arch);
  };
  const key = called(
    setting.length === 1 ? (ctx) => indexOf(setting(ctx)) : (ctx, state) => indexOf(setting(ctx, state)),
  );
  return branchNode(
    { key, pick: Number },
    facts.map((each) => settingNode(inner, each)),
  );
}

/**
 * Sets the byte order of everything inside, length prefixes included.
 * @example withOrder((ctx) => (ctx.magic === "RIFX" ? "big" : "little"), Body);
 */
export function withOrder<O, I, M extends string, T extends string, C = Context>(
  order: Order | Callback<Order, C>,
  inner: Codec<O, I, M, T, NoInfer<C>>,
): Codec<O, I, M, T, C> {
  return codec(withSetting("order", order, nodeOf(inner), ["big", "little"]));
}

/**
 * Sets the width of `sizeT`, `ssizeT` and `voidPtr` for everything inside.
 * @example withArch((ctx) => (ctx.class === 1 ? 32 : 64), ElfHeader);
 */
export function withArch<O, I, M extends string, T extends string, C = Context>(
  arch: Arch | Callback<Arch, C>,
  inner: Codec<O, I, M, T, NoInfer<C>>,
): Codec<O, I, M, T, C> {
  return codec(withSetting("arch", arch, nodeOf(inner), [32, 64]));
}

/**
 * Little-endian, for everything inside.
 * @example le(uint16).build(1); // 01 00
 */
export function le<O, I, M extends string, T extends string, C = Context>(
  inner: Codec<O, I, M, T, NoInfer<C>>,
): Codec<O, I, M, T, C> {
  return withOrder("little", inner);
}

/**
 * Big-endian, for everything inside.
 * @example be(uint16).build(1, { order: "little" }); // 00 01
 */
export function be<O, I, M extends string, T extends string, C = Context>(
  inner: Codec<O, I, M, T, NoInfer<C>>,
): Codec<O, I, M, T, C> {
  return withOrder("big", inner);
}
