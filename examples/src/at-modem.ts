// The replies of a modem to AT commands (ITU-T V.250, verbose form): lines of information, then a result.
import {
  check,
  int,
  type Link,
  newline,
  nullable,
  type Output,
  oneOf,
  openLink,
  optional,
  quoted,
  repeat,
  struct,
  type Transport,
  terminated,
  text,
} from "@cp/str";

const RESULT = /^(OK|ERROR|BUSY|NO CARRIER|NO ANSWER|NO DIALTONE|CONNECT( .+)?|\+CM[ES] ERROR: .+)$/;

const gap = optional(newline(), { build: "always" });

/** `OK`, `+CME ERROR: 10` */
const Result = struct([gap, { result: text({ pattern: RESULT }) }, newline()]);

/** `+CMGR: "REC READ","a,b",,145`. A parameter that is left out is `null`. */
const Information = struct([
  gap,
  "+",
  { name: text({ pattern: /[A-Z\d]+/ }) },
  ": ",
  { values: repeat(nullable(oneOf([quoted(), int()])), { min: 1, separator: "," }) },
  newline(),
]);

/** Any other line: the echo of the command, a version, the text of a message. */
const Other = struct([
  gap,
  { text: text({ pattern: /.+/ }) },
  check((ctx) => !RESULT.test(ctx.text), "the text would pass for a result"),
  newline(),
]);

/** One line. Decode a port with this to see unsolicited lines, such as `RING`, as they come. */
export const Line = oneOf([Result, Information, Other]);

/** All that a modem says to one command. */
export const Reply = repeat(Line, { until: (line) => "result" in line });

const Command = struct(["AT", { command: terminated(text(), "\r") }]);

export interface Modem {
  /** Sends what follows `AT`. Dialling and searching for networks need a long `timeout`. */
  command(command: string, timeout?: number): Promise<Output<typeof Reply>>;
  /** Its `read` gives the lines that come between replies. */
  link: Link<{ command: string }, Output<typeof Line>>;
}

/** A modem on a serial port. */
export function openModem(port: Transport): Modem {
  const link = openLink(port, { send: Command, receive: Line, timeout: 5000 });
  return { command: (command, timeout) => link.request({ command }, { receive: Reply, timeout }), link };
}
