import { Random } from "../../harness/random.ts";

/** What a receiver sends in one second. `modern` ones add the fields of NMEA 4.1. */
function epoch(random: Random, second: number, modern: boolean): string[] {
  const digits = (width: number, min: number, max: number): string =>
    String(random.int(min, max)).padStart(width, "0");
  const fixed = (decimals: number, max: number): string =>
    (random.int(0, max * 10 ** decimals) / 10 ** decimals).toFixed(decimals);
  const added = (field: string): string => (modern ? `,${field}` : "");
  const talker = modern ? "GN" : "GP";
  const time = `1235${String(second).padStart(2, "0")}.00`;
  // A receiver has no position when it starts.
  const lost = second < 2;
  const place = lost
    ? ",,,"
    : `4807.${digits(5, 0, 99_999)},N,01131.${digits(5, 0, 99_999)},${modern ? "E" : "W"}`;
  const satellite = (): string =>
    `${digits(2, 1, 32)},${digits(2, 0, 90)},${digits(3, 0, 359)},${random.bits(2) ? digits(2, 10, 50) : ""}`;
  const used = Array.from({ length: 12 }, (_, slot) => (slot < 8 && !lost ? digits(2, 1, 32) : ""));
  return [
    `${talker}RMC,${time},${lost ? "V" : "A"},${place},${fixed(3, 40)},${fixed(2, 359)},170524,,,A${added("V")}`,
    `${talker}VTG,${fixed(2, 359)},T,,M,${fixed(3, 40)},N,${fixed(3, 70)},K,A`,
    `${talker}GGA,${time},${place},${lost ? 0 : 1},${digits(2, 4, 12)},${fixed(2, 3)},${fixed(1, 900)},M,-${fixed(1, 50)},M,,`,
    `${talker}GSA,A,3,${used},${fixed(2, 4)},${fixed(2, 3)},${fixed(2, 3)}${added("1")}`,
    ...[4, 4, 3].map(
      (count, index) => `GPGSV,3,${index + 1},11,${Array.from({ length: count }, satellite)}${added("1")}`,
    ),
    modern ? `GNGLL,${place},${time},A,A` : `PGRME,${fixed(1, 30)},M,${fixed(1, 30)},M,${fixed(1, 30)},M`,
  ];
}

function line(body: string): string {
  const sum = Buffer.from(body).reduce((all, byte) => all ^ byte);
  return `$${body}*${sum.toString(16).toUpperCase().padStart(2, "0")}\r\n`;
}

/** A minute each of an old receiver and a modern one. */
export function madeLogs(): Uint8Array[] {
  const random = new Random(15);
  return [false, true].map((modern) => {
    const bodies = Array.from({ length: 60 }, (_, second) => epoch(random, second, modern)).flat();
    return new TextEncoder().encode(`# A made log\r\n${bodies.map(line).join("")}`);
  });
}
