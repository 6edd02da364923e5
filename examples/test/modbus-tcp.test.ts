import { once } from "node:events";
import { connect } from "node:net";
import { ParseError } from "@cp/binary";
import { expect, it, onTestFinished, vi } from "vitest";
import { hex, roundTrip } from "../../test/support/codec.ts";
import { createClient, createDevice, TcpRequest, TcpResponse } from "../src/modbus-tcp.ts";

async function start(registers) {
  const errors = [];
  const server = createDevice(registers, (error) => errors.push(error)).listen(0, "127.0.0.1");
  await once(server, "listening");
  const socket = connect(server.address().port, "127.0.0.1").setNoDelay();
  onTestFinished(() => {
    socket.destroy();
    server.close();
  });
  return { socket, errors };
}

it("frames the protocol specification's example of reading three registers", () => {
  const header = { transaction: 1, protocol: 0 };
  const request = { ...header, length: 6, unit: 17, tag: "readHolding", value: { address: 0x6b, count: 3 } };
  roundTrip(TcpRequest, request, hex("00 01 00 00 00 06 11 03 00 6b 00 03"));
  const response = {
    ...header,
    length: 9,
    unit: 17,
    failed: false,
    tag: "readHolding",
    value: [555, 0, 100],
  };
  roundTrip(TcpResponse, response, hex("00 01 00 00 00 09 11 03 06 02 2b 00 00 00 64"));
});

it("writes and reads registers, with several questions under way", async () => {
  const registers = new Uint16Array(8);
  const ask = createClient((await start(registers)).socket);
  const responses = await Promise.all([
    ask({ tag: "writeRegisters", value: { address: 1, values: [10, 20] } }),
    ask({ tag: "writeRegister", value: { address: 3, value: 30 } }),
    ask({ tag: "readHolding", value: { address: 0, count: 5 } }),
    ask({ tag: "readInput", value: { address: 7, count: 2 } }),
  ]);
  expect(responses.map(({ value }) => value)).toEqual([
    { address: 1, count: 2 },
    { address: 3, value: 30 },
    [0, 10, 20, 30, 0],
    "illegalAddress",
  ]);
});

it("answers a request that arrives a byte at a time", async () => {
  const { socket } = await start(Uint16Array.of(0x1234));
  for (const byte of hex("00 07 00 00 00 06 01 03 00 00 00 01"))
    await new Promise((sent) => socket.write(Uint8Array.of(byte), sent));
  const [reply] = await once(socket, "data");
  expect(new Uint8Array(reply)).toEqual(hex("00 07 00 00 00 05 01 03 02 12 34"));
});

it("drops a client that speaks another protocol", async () => {
  const { socket, errors } = await start(new Uint16Array(1));
  socket
    .on("error", () => {})
    .resume()
    .write("GET / HTTP/1.1\r\n\r\n");
  await vi.waitFor(() => expect([socket.closed, errors.length]).toEqual([true, 1]), 10_000);
  expect(errors[0]).toBeInstanceOf(ParseError);
  expect(errors[0].path).toEqual(["protocol"]);
});

it("answers a function that it lacks, or a malformed question, with an exception, and stays connected", async () => {
  const { socket, errors } = await start(Uint16Array.of(7));
  for (const [request, response] of [
    ["0001 0000 0006 01 01 0000 0001", "0001 0000 0003 01 81 01"],
    ["0002 0000 0002 01 11", "0002 0000 0003 01 91 01"],
    ["0003 0000 0004 01 03 0000", "0003 0000 0003 01 83 03"],
    ["0004 0000 0006 01 03 0000 0001", "0004 0000 0005 01 03 02 0007"],
  ]) {
    socket.write(hex(request));
    expect(new Uint8Array((await once(socket, "data"))[0])).toEqual(hex(response));
  }
  expect(errors).toEqual([]);
});
