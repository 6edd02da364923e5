import { branchNode, CHANGE_FIELDS, called, type Facts, factsOf, MERGE, SEPARATE } from "@cp/core/internal";
import { CODEGEN, type Env, envWith, type Node, readerOf, wrapper, writerOf } from "@cp/core/kit";

const settings: WeakMap<Node, [inner: Node, facts: Partial<Facts>]> = /* @__PURE__ */ new WeakMap();

/** What is inside a node that only makes a setting, and that setting. */
export function settingOf(node: Node): [inner: Node, facts: Partial<Facts>] | undefined {
  return settings.get(node);
}

function settingNode(inner: Node, facts: Partial<Facts>): Node {
  const within = (env: Env): Env => envWith(env, facts);
  const self = wrapper(inner, {
    allowedRewrites: SEPARATE | MERGE | CHANGE_FIELDS,
    mapChildren: (rewrite) => settingNode(rewrite(inner), facts),
    number: inner.number && { ...inner.number, little: inner.number.little ?? facts.little },
    alignment: (env) => inner.alignment(within(env)),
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
  settings.set(self, [inner, facts]);
  return self;
}

/** `inner` with a setting, which is given or is one of the `choices` that a callback picks from. */
export function withSetting(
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
    const { little, arch, maxAlignment } = factsFor(answer);
    return facts.findIndex(
      (each) => each.little === little && each.arch === arch && each.maxAlignment === maxAlignment,
    );
  };
  const key = called(
    setting.length === 1 ? (ctx) => indexOf(setting(ctx)) : (ctx, state) => indexOf(setting(ctx, state)),
  );
  return branchNode(
    { key, pick: Number },
    facts.map((each) => settingNode(inner, each)),
  );
}
