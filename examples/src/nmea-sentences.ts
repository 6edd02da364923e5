// The fields of the five NMEA 0183 sentences that every GPS receiver sends. An empty field is `null`.
import {
  adapt,
  array,
  check,
  constant,
  float,
  int,
  nullable,
  oneOf,
  optional,
  refine,
  repeat,
  struct,
  text,
  withDefault,
} from "@cp/str";

const commas = { separator: "," };

// Any number of digits is read. Building pads to the format, or does without it where the number is wider.
const integer = (format = "d") => nullable(oneOf([int(format, { lenient: true }), int()]));
const hexDigit = nullable(int("X"));
const letter = nullable(text({ pattern: /[A-Z]/ }));
const unit = (symbol: string) => withDefault(nullable(constant(symbol)), symbol);

/**
 * Built to at most `places` decimals, without trailing zeros and never with an exponent. That keeps an ordinary fix
 * within the standard's 82 characters. One with every digit in use is longer, as it is from survey receivers.
 */
function decimal(places: number) {
  const steps = 10 ** places;
  const rounded = adapt(float(), {
    decode: (value) => value,
    encode: (value: number) => (typeof value === "number" ? Math.round(value * steps) / steps + 0 : value),
  });
  return nullable(
    refine(rounded, (value) => Math.abs(value) < 1e21, "too large to write without an exponent"),
  );
}

const [hundredths, thousandths] = [decimal(2), decimal(3)];

// Rounding up to the next minute could change the date too, so it stops just short. Second 60 is a leap second.
const seconds = adapt(float("06.3f", { lenient: true }), {
  decode: (value) => value,
  encode: (value: number) =>
    value > 59.999 && value < 61 ? Math.min(value, value < 60 ? 59.999 : 60.999) : value,
});
const time = nullable(struct({ hours: int("02d"), minutes: int("02d"), seconds }));
const date = nullable(struct({ day: int("02d"), month: int("02d"), year: int("02d") }));

/** `4807.038,N` is 48° 7.038′ north, which is 48.1173. It is built to five decimals of a minute: 2 cm. */
function coordinate(format: string, limit: number, plus: string, minus: string) {
  const Fields = struct(
    {
      angle: nullable(float(format, { lenient: true })),
      side: nullable(oneOf([constant(plus), constant(minus)])),
    },
    commas,
  ).extend([
    check(({ angle, side }) => angle === null || side !== null, `expected ${plus} or ${minus}`),
    check(
      ({ angle }) => angle === null || (angle >= 0 && angle <= limit * 100 && angle % 100 < 60),
      `expected at most ${limit} degrees, and under 60 minutes`,
    ),
  ]);
  return adapt(Fields, {
    decode: ({ angle, side }) =>
      angle === null ? null : (Math.floor(angle / 100) + (angle % 100) / 60) * (side === minus ? -1 : 1),
    encode: (degrees: number | null) => {
      if (degrees === null) return { angle: null, side: null };
      // Rounded first, so that 59.999999 minutes carry into the degrees.
      const minutes = Math.round(Math.abs(degrees) * 60e5) / 1e5;
      const angle = Math.floor(minutes / 60) * 100 + (minutes % 60);
      return { angle, side: degrees < 0 ? minus : plus };
    },
  });
}

const latitude = coordinate("010.5f", 90, "N", "S");
const longitude = coordinate("011.5f", 180, "E", "W");

/** A position fix. Heights are in metres. */
export const GGA = struct(
  [
    { time, latitude, longitude, quality: integer(), satellites: integer("02d"), hdop: hundredths },
    { altitude: thousandths },
    unit("M"),
    { geoidHeight: thousandths },
    unit("M"),
    { correctionAge: thousandths, station: integer("04d") },
  ],
  commas,
);

/** Position, speed and date. */
export const RMC = struct(
  [
    {
      time,
      status: letter,
      latitude,
      longitude,
      knots: thousandths,
      course: thousandths,
      date,
      variation: decimal(4),
    },
    // Some receivers leave this field out, comma and all.
    { variationSide: optional(withDefault(text({ pattern: /[EW]?(?![A-Z])/ }), ""), { build: "always" }) },
    // Later versions of the standard added one field, then another.
    optional(struct({ mode: letter, safety: optional(letter) }, commas)),
  ],
  commas,
);

const Satellite = struct(
  { id: integer("02d"), elevation: integer("02d"), azimuth: integer("03d"), snr: integer("02d") },
  commas,
);

/** Up to four of the satellites in view. */
export const GSV = struct(
  {
    total: int(),
    index: int(),
    inView: integer("02d"),
    // `partial`, because the signal looks like the start of one more satellite.
    satellites: repeat(Satellite, { ...commas, max: 4, partial: true }),
    signal: optional(hexDigit),
  },
  commas,
);

/** The satellites in use, and the dilutions of precision. */
export const GSA = struct(
  {
    selection: letter,
    fix: integer(),
    satellites: adapt(array(integer("02d"), 12, commas), {
      decode: (slots) => slots.filter((id) => id !== null),
      encode: (ids: number[]) => [...ids, ...Array(12).fill(null).slice(ids.length)],
    }),
    pdop: hundredths,
    hdop: hundredths,
    vdop: hundredths,
    system: optional(hexDigit),
  },
  commas,
);

/** Course and speed over the ground. */
export const VTG = struct(
  [
    { course: thousandths },
    unit("T"),
    { magneticCourse: thousandths },
    unit("M"),
    { knots: thousandths },
    unit("N"),
    { kmh: thousandths },
    unit("K"),
    { mode: optional(letter) },
  ],
  commas,
);
