// The replies of a SCPI instrument, such as a multimeter or an oscilloscope. Each ends in a line feed.
import { array, uint16 } from "@cp/binary";
import {
  adapt,
  type Codec,
  float,
  int,
  type Link,
  newline,
  openLink,
  quoted,
  repeat,
  sized,
  struct,
  type Transport,
  terminated,
  text,
} from "@cp/str";

const end = newline({ write: "\n" });

/** SCPI spells these as numbers too large to be measured. */
const SPECIAL = [
  { sent: 9.91e37, meant: Number.NaN },
  { sent: 9.9e37, meant: Number.POSITIVE_INFINITY },
  { sent: -9.9e37, meant: Number.NEGATIVE_INFINITY },
];

/** Reads `25000`, `25000.0` and `+2.5E+04` alike. */
const number = adapt(float(".5E", { lenient: true }), {
  decode: (value) => SPECIAL.find(({ sent }) => sent === value)?.meant ?? value,
  encode: (value: number) => SPECIAL.find(({ meant }) => Object.is(meant, value))?.sent ?? value,
});

/** The reply to `MEASure?`. */
export const Reading = struct([{ value: number }, end]);

/** The reply to `FETCh?`. */
export const Readings = struct([{ values: repeat(number, { min: 1, separator: "," }) }, end]);

/** The reply to `*IDN?`. */
export const Identity = struct([
  struct({ maker: text(), model: text(), serial: text(), firmware: text() }, { separator: "," }),
  end,
]);

/** The reply to `SYSTem:ERRor?`. */
export const SystemError = struct([{ code: int() }, ",", { message: quoted() }, end]);

/** One digit says how many digits the length has: `210` is 10. */
const blockLength = sized(int("1d"), int());

/** An IEEE 488.2 block of definite length. It is counted, so the data may hold line feeds. */
export function block<O, I, M extends string>(content: Codec<O, I, M>) {
  return struct(["#", { data: sized(blockLength, content) }, end]);
}

/** The reply to `CURVe?` or `WAVeform:DATA?`. Pass `order: "little"` if the instrument swaps its bytes. */
export const Waveform = block(array(uint16));

const Message = terminated(text(), "\n");

/**
 * An instrument on a socket or a serial port. Send commands with `write`, and queries with `request`, which gives the
 * reply as text unless it is told a codec: `instrument.request("MEAS?", { receive: Reading })`.
 */
export function openInstrument(transport: Transport): Link<string, string> {
  // Replies do not say what they answer, so one that came too late must not be left for the next query.
  return openLink(transport, { send: Message, receive: Message, timeout: 5000, discard: true });
}
