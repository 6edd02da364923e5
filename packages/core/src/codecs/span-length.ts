import { demand } from "../base/demand.ts";
import { FAIL } from "../base/failure.ts";
import { plural } from "../base/show.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, Span } from "../engine/codec-types.ts";
import { NARROW, type Node } from "../engine/node.ts";
import { exactly } from "../references/exactly.ts";
import { asCount } from "../references/length.ts";
import type { Measure } from "../references/span.ts";
import { spanField } from "../references/span-field.ts";

const LENGTH: Measure = {
  content: false,
  of: (_, start, end) => end - start,
  judge(s, _, expected, value, fieldStart, start) {
    const found = asCount(s, value, "the length", fieldStart);
    if (found === FAIL || found === expected) return found;
    if (s.slackAt === start + (expected as number) && s.slackEnd === start + found) {
      s.pos = Math.max(s.pos, s.slackEnd);
      return found;
    }
    const [says, missing] = [`the field says ${plural(found)}`, start + found - s.end];
    if (missing > 0) {
      const whole = s.end === s.inputEnd ? "the input" : "the enclosing region";
      return s.needMoreInput(missing, `${says}, but ${whole} ends ${plural(missing)} early`, fieldStart);
    }
    const problem = `${says}, but its span has ${expected}`;
    return s.fail("length", problem, fieldStart, { expected, found });
  },
};

function spanLengthNode(inner: Node, over: Span): Node {
  const mapChildren: Node["mapChildren"] = (change) => spanLengthNode(change(inner), over);
  return Object.assign(spanField(exactly(inner), over, LENGTH), { allowedRewrites: NARROW, mapChildren });
}

/**
 * The length in bytes of a span of fields. Building derives it; parsing confines the span to it, and verifies it.
 * @example struct({ size: spanLength(uint16, { over: ["size", "data"] }), type: uint8, data: bytes() });
 */
export function spanLength<O extends number | bigint, M extends string>(
  inner: Codec<O, never, M>,
  options: { over: Span },
): Codec<O, O | undefined, M, never> {
  demand(options?.over, "{ over }", options);
  return codec(spanLengthNode(nodeOf(inner), options.over));
}
