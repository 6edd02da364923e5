import { Parser } from "binary-parser";
import * as P from "micro-packed";
import * as R from "restructure";
import * as T from "typed-binary";
import { contestant } from "../../harness/measure.ts";
import { type Entry, entry, type Samples } from "../../harness/two-way.ts";
import { buffers, compileProtoDef, container, LITTLE, typedBuild } from "../peer-kit.ts";
import type { Points } from "./types.ts";

function binaryParser({ encoded }: Samples<Points>): Entry {
  const point = new Parser().uint16le("x").uint16le("y").uint16le("z");
  const parser = new Parser().uint32le("count").array("points", { type: point, length: "count" });
  return {
    parse: contestant(
      "binary-parser",
      encoded,
      (bytes): Points => parser.parse(bytes),
      ({ points }) => ({ points }),
    ),
  };
}

function protoDef({ values, encoded }: Samples<Points>): Entry {
  const point = container({ x: "lu16", y: "lu16", z: "lu16" });
  const proto = compileProtoDef(container({ points: ["array", { countType: "lu32", type: point }] }));
  return entry(
    "ProtoDef",
    { values, encoded: buffers(encoded) },
    (buffer) => proto.read(buffer, 0, "main").value,
    (value) => proto.createPacketBuffer("main", value),
  );
}

function microPacked(samples: Samples<Points>): Entry {
  const coder = P.struct({ points: P.array(P.U32LE, P.struct({ x: P.U16LE, y: P.U16LE, z: P.U16LE })) });
  return entry(
    "micro-packed",
    samples,
    (bytes) => coder.decode(bytes),
    (value) => coder.encode(value),
  );
}

function restructure(samples: Samples<Points>): Entry {
  const point = new R.Struct({ x: R.uint16le, y: R.uint16le, z: R.uint16le });
  const type = new R.Struct({ points: new R.Array(point, R.uint32le) });
  return entry(
    "restructure",
    samples,
    (bytes) => type.fromBuffer(bytes),
    (value) => type.toBuffer(value),
  );
}

function typedBinary(samples: Samples<Points>): Entry {
  const schema = T.object({ points: T.dynamicArrayOf(T.object({ x: T.u16, y: T.u16, z: T.u16 })) });
  return entry(
    "typed-binary",
    samples,
    (bytes) => schema.read(new T.BufferReader(bytes.buffer, LITTLE)),
    (value) => typedBuild(schema, value, "little"),
  );
}

/** The peers that work where `eval` is forbidden. */
export function interpretingPeers(samples: Samples<Points>): Entry[] {
  return [microPacked(samples), restructure(samples), typedBinary(samples)];
}

/** Every peer's entry. */
export function peers(samples: Samples<Points>): Entry[] {
  return [binaryParser(samples), protoDef(samples), ...interpretingPeers(samples)];
}
