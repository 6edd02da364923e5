// The examples that talk to a device, against one that answers from a script.
import { Duplex } from "node:stream";
import { TimeoutError } from "@cp/core";
import { expect, it } from "vitest";
import { hex, utf8 } from "../../test/support/codec.ts";
import { openModem } from "../src/at-modem.ts";
import { openBus } from "../src/modbus-rtu.ts";
import { openInstrument, Reading, Waveform } from "../src/scpi.ts";

/** It sends each answer a byte at a time. */
function scripted(...script) {
  return new Duplex({
    read() {},
    objectMode: true,
    write(question, _, done) {
      const [expected, answer] = script.shift().map((part) => (typeof part === "string" ? utf8(part) : part));
      expect(new Uint8Array(question)).toEqual(expected);
      for (const byte of answer) this.push(Uint8Array.of(byte));
      done();
    },
  });
}

it("a modem gives whole replies, and keeps unsolicited lines apart", async () => {
  const modem = openModem(
    scripted(
      ["AT+CSQ\r", "AT+CSQ\r\r\n+CSQ: 21,99\r\n\r\nOK\r\n\r\nRING\r\n"],
      ["ATA\r", "\r\nNO CARRIER\r\n"],
    ),
  );
  expect(await Promise.all([modem.command("+CSQ"), modem.command("A")])).toEqual([
    [{ text: "AT+CSQ" }, { name: "CSQ", values: [21, 99] }, { result: "OK" }],
    [{ result: "NO CARRIER" }],
  ]);
  expect(await modem.link.read()).toEqual({ text: "RING" });
  await expect(modem.command("H\rATD911")).rejects.toMatchObject({ code: "delimiter" });
});

it("an instrument answers each query in its own form, and an unknown one not at all", async () => {
  const instrument = openInstrument(
    scripted(
      ["*RST\n", ""],
      ["MEAS?\n", "+1.5E+00\n"],
      ["WHAT?\n", ""],
      ["CURV?\n", "#14\0\n\x01\0\n"],
      ["*OPC?\n", "1\n"],
    ),
  );
  await instrument.write("*RST");
  expect(await instrument.request("MEAS?", { receive: Reading })).toEqual({ value: 1.5 });
  await expect(instrument.request("WHAT?", { timeout: 5 })).rejects.toBeInstanceOf(TimeoutError);
  expect(await instrument.request("CURV?", { receive: Waveform })).toEqual({ data: [10, 256] });
  expect(await instrument.request("*OPC?")).toBe("1");
});

it("a Modbus bus takes only the answer of the unit that was asked", async () => {
  const [question, answer] = [hex("11 03 006b 0003 7687"), hex("11 03 06 ae41 5652 4340 49ad")];
  const otherUnit = hex("01 83 02 c0f1");
  const bus = openBus(
    scripted([question, answer.with(4, 0)], [question, Uint8Array.of(...otherUnit, ...answer)]),
  );
  const ask = () => bus.ask(17, { tag: "readHolding", value: { address: 0x6b, count: 3 } });
  await expect(ask()).rejects.toMatchObject({ code: "checksum" });
  expect((await ask()).value).toEqual([0xae41, 0x5652, 0x4340]);
});
