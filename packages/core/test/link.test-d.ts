import type { Socket } from "node:net";
import { float, int, openLink, text } from "@cp/str";
import type { SerialPort } from "serialport";
import { expectTypeOf, it } from "vitest";

declare const transport: Socket | SerialPort | TransformStream<Uint8Array, Uint8Array>;

it("a link takes what it sends and gives what it receives", async () => {
  const link = openLink(transport, { send: int(), receive: float() });
  expectTypeOf(await link.request(1, { match: (value) => value > 0 })).toEqualTypeOf<number>();
  expectTypeOf(
    await link.request(1, { receive: text(), match: (line) => line.length }),
  ).toEqualTypeOf<string>();
  for await (const value of link) expectTypeOf(value).toEqualTypeOf<number>();
  // @ts-expect-error: it sends numbers
  link.write("1");
});
