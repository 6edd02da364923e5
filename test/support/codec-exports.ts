import * as binary from "@cp/binary";
import * as checksum from "@cp/checksum";
import * as core from "@cp/core";
import { debug } from "@cp/core/debug";
import * as str from "@cp/str";
import { codecOf } from "@cp/struct";

/** What runs codecs or sets them up, and is none itself. Anything new must be listed here, or be tested as a codec. */
const OTHER =
  /^(\w*Error|codePage|configure|parseFrom|Deferred|createDecoder|decodeStream|openLink|DecoderStream|EncoderStream)$/;

const own = (prefix, module) =>
  Object.keys(module)
    .filter((name) => !(name in core))
    .map((name) => `${prefix}.${name}`);

/** Every exported codec and maker of codecs, as `array`, `b.uint8` or `str.int`. */
export const codecExports = [
  ...Object.keys(core),
  ...own("b", binary),
  ...own("str", str),
  // The rest of these packages are algorithms, and functions on classes.
  ...Object.keys({ checksum: checksum.checksum, debug, codecOf }),
].filter((name) => !OTHER.test(name.replace(/^\w+\./, "")));
