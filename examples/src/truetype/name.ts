// The naming table: records that point into one store of strings, which equal strings share.
import {
  array,
  at,
  type Context,
  codePage,
  offsetOf,
  origin,
  pool,
  string,
  struct,
  switchOn,
  uint16,
  when,
  withDefault,
} from "@cp/binary";

const STORED = { base: "storageOffset", in: "storage", share: true } as const;
const Utf16 = string("length", { encoding: "utf-16be" });

/** The old encodings of other scripts are left as one character a byte. */
function encodingOf({ platformID, encodingID }: Context): string {
  if (platformID === 0 || (platformID === 3 && [0, 1, 10].includes(encodingID))) return "unicode";
  return platformID === 1 && encodingID === 0 ? "roman" : "other";
}

const Text = switchOn(encodingOf, {
  unicode: Utf16,
  roman: string("length", { encoding: codePage("macintosh") }),
  other: string("length", { encoding: "latin1" }),
});

const NameRecord = struct({
  platformID: uint16,
  encodingID: uint16,
  languageID: uint16,
  nameID: uint16,
  length: uint16,
  stringOffset: uint16,
  text: at("stringOffset", Text, STORED),
});

const LangTagRecord = struct({ length: uint16, text: at(uint16, Utf16, STORED) });

export const Name = origin(
  struct({
    version: withDefault(uint16, 0),
    count: uint16,
    storageOffset: offsetOf(uint16, { field: "storage" }),
    nameRecords: array(NameRecord, "count"),
    langTagRecords: when((ctx) => ctx.version === 1, array(LangTagRecord, uint16)),
    storage: pool(),
  }),
);
