import type { Report } from "./harness/report.ts";

interface Race {
  run(): Promise<Report>;
  /** One measurement that `run` asks for in a process of its own. */
  probe?(name: string): unknown;
}

/** Every race. A flag may set the scene or let memory be measured; none may tune V8, since users run it untuned. */
export const races: Record<string, { load(): Promise<Race>; flags?: string[] }> = {
  records: { load: () => import("./races/records.ts") },
  points: { load: () => import("./races/points.ts") },
  packet: { load: () => import("./races/packet.ts") },
  tlv: { load: () => import("./races/tlv.ts") },
  gif: { load: () => import("./races/gif.ts") },
  "mpeg-ts": { load: () => import("./races/mpeg-ts.ts") },
  http: { load: () => import("./races/http.ts") },
  nmea: { load: () => import("./races/nmea.ts") },
  pcap: { load: () => import("./races/pcap.ts") },
  png: { load: () => import("./races/png.ts") },
  nib: { load: () => import("./races/nib.ts") },
  samples: { load: () => import("./races/samples.ts") },
  flac: { load: () => import("./races/flac.ts") },
  "nmea-log": { load: () => import("./races/nmea-log.ts") },
  resp: { load: () => import("./races/resp.ts") },
  "no-eval": { load: () => import("./races/no-eval.ts"), flags: ["--disallow-code-generation-from-strings"] },
  crc: { load: () => import("./races/crc.ts") },
  classes: { load: () => import("./races/classes.ts") },
  chunks: { load: () => import("./races/chunks.ts") },
  heap: { load: () => import("./races/heap.ts"), flags: ["--expose-gc"] },
  scale: { load: () => import("./races/scale.ts") },
  linear: { load: () => import("./races/linear.ts") },
  calls: { load: () => import("./races/calls.ts") },
  "read-back": { load: () => import("./races/read-back.ts") },
  define: { load: () => import("./races/define.ts") },
  streams: { load: () => import("./races/streams.ts") },
  framing: { load: () => import("./races/framing.ts") },
  "large-files": { load: () => import("./races/large-files.ts") },
  listing: { load: () => import("./races/listing.ts") },
  hostile: { load: () => import("./races/hostile.ts") },
};
