import { SchemaError } from "../base/errors.ts";
import type { Fail } from "../base/failure.ts";
import { FAIL } from "../base/failure.ts";
import type { Context } from "../base/public-types.ts";
import { show } from "../base/show.ts";
import { misplaced } from "../combinators/empty-node.ts";
import { sizedNode } from "../combinators/sized-node.ts";
import { carrySize } from "../engine/audit.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import { codec } from "../engine/codec.ts";
import type { Codec, Length, Ref } from "../engine/codec-types.ts";
import type { Node } from "../engine/node.ts";
import { node, wrapper } from "../engine/node.ts";
import { hasSlack, markSlack } from "../engine/region.ts";
import type { OpenEnd } from "../engine/traits.ts";
import type { LengthNode } from "../references/length.ts";
import { lengthOf, sizeByLength } from "../references/length.ts";
import { poolsOf } from "../references/pools.ts";
import { SCOPING } from "../struct/scoping.ts";

/** The value of the trait `openEnd`. */
const AFTER_POOL: OpenEnd = (row, names) => {
  const found = row.flatMap(({ references }) =>
    references.filter((each) => each.hooksField && !each.placeOnly).map(({ name }) => name),
  );
  let open = false;
  for (const [i, part] of row.entries()) {
    open &&= !found.includes(names?.[i] as string);
    if (open && !part.ignoresCursor) {
      throw new SchemaError(
        `parsing cannot tell where ${names?.[i] ? show(names[i]) : "what follows"} starts after a pool; give the pool a length, or use offsetOf or origin`,
      );
    }
    open ||= !!part.openEnd;
  }
  return open ? AFTER_POOL : undefined;
};

const TRAITS: Partial<Node> = {
  text: false,
  anyUnit: true,
  needsValue: false,
  mayBeAbsent: true,
  mayChangeValue: true,
  // It finds its names through the scopes of all the structs around it.
  usesContext: SCOPING,
  defersWork: SCOPING,
  usesPosition: true,
  placesTargets: true,
  inBits: () => misplaced("pool cannot be used inside bitwise"),
};

/** The targets. With a `room` that is not derived, zeros fill it up. */
function contentNode(room: LengthNode | undefined, spec?: Partial<Node>): Node {
  return node([], {
    ...TRAITS,
    read: (env) => (s) => {
      if (env.readBack) s.pos = Math.min(s.pos + carrySize(s), s.end);
      return markSlack(s, true);
    },
    write(env) {
      const readRoom = room && !room.prefix && readerOf(room, env);
      return (s, ctx) => {
        const start = s.pos;
        const size = readRoom && !room.slot?.(s, ctx) ? readRoom(s, ctx) : 0;
        if (
          size === FAIL ||
          poolsOf(s).write(s, ctx) ||
          !s.pad(Math.max(start + (size as number) - s.pos, 0))
        )
          return FAIL;
        if (env.readBack && !room) carrySize(s, s.pos - start);
        return undefined;
      };
    },
    ...spec,
  });
}

function countedPool(length: LengthNode): Node {
  const whole = sizedNode(length, contentNode(length), true);
  return wrapper(whole, {
    ...TRAITS,
    ignoresCursor: !length.prefix,
    size: sizeByLength(length),
    read(env) {
      const readLength = readerOf(length, env);
      return (s, ctx) => {
        const size = readLength(s, ctx) as number | Fail;
        if (size === FAIL) return FAIL;
        // After a pool that has no length, there is no telling where this one is.
        if (hasSlack(s) && s.slackIsPool && !env.readBack) return undefined;
        if (s.pos + size > s.end) return s.short(size);
        s.pos += size;
        return undefined;
      };
    },
    write: (env) => writerOf(whole, env),
  });
}

/**
 * A field with no value, which building fills with the targets of the pointers that name it. Parsing skips `length` bytes.
 * @example struct({ name: at(uint8, cString(), { in: "strings" }), strings: pool(uint8), end: uint8 });
 */
export function pool<N extends string = never, C = Context>(
  length?: Length<N, string, C>,
): Codec<undefined, undefined, "binary", Ref<NoInfer<N>>, C> {
  return codec(
    length === undefined
      ? contentNode(undefined, { ignoresCursor: true, openEnd: AFTER_POOL })
      : countedPool(lengthOf(length)),
  );
}
