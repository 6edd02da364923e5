import { Random } from "../../harness/random.ts";
import type { Command, Reply } from "./types.ts";

/** What a web application's cache sends and gets: 2,000 commands, and the reply to each. */
export function madeTraffic(): { commands: Command[]; replies: Reply[] } {
  const random = new Random(16);
  const key = (): string => `${random.pick(["user", "session", "cart"])}:${random.bits(20)}`;
  // Through a Buffer, to be flat strings rather than ropes.
  const command = (...words: string[]): Command => ({
    words: words.map((word) => Buffer.from(word).toString()),
  });
  const content = (): string =>
    random.pick([random.word(4, 20), random.word(4, 20), `${random.word(3, 9)} é`, random.word(40, 300)]);
  const bulk = (text: string): Reply => ({ tag: "bulk", value: new TextEncoder().encode(text) });
  const list = (count: number): Reply => ({
    tag: "array",
    value: Array.from({ length: count }, () => bulk(random.word(4, 20))),
  });
  const exchange = (): [Command, Reply] => {
    const share = random.int(1, 1000);
    if (share <= 350) return [command("GET", key()), bulk(content())];
    if (share <= 450) return [command("GET", key()), { tag: "nil" }];
    if (share <= 700) return [command("SET", key(), content(), "EX", "3600"), { tag: "status", value: "OK" }];
    if (share <= 850)
      return [command("INCR", key()), { tag: "integer", value: BigInt(random.bits(random.int(1, 24))) }];
    if (share <= 970) return [command("HGETALL", key()), list(2 * random.int(1, 8))];
    if (share <= 990)
      return [
        command("SCAN", "0", "COUNT", "20"),
        { tag: "array", value: [bulk(`${random.bits(16)}`), list(20)] },
      ];
    if (share <= 997) return [command("BLPOP", key(), "1"), { tag: "nilArray" }];
    return [command("INCR", key()), { tag: "error", value: "ERR value is not an integer or out of range" }];
  };
  const exchanges = Array.from({ length: 2000 }, exchange);
  return { commands: exchanges.map(([sent]) => sent), replies: exchanges.map(([, reply]) => reply) };
}
