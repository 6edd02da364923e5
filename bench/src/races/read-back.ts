import type { Codec } from "@cp/core";
import { Flac } from "../../../examples/src/flac.ts";
import { NibArchive } from "../../../examples/src/nib.ts";
import { Pcap } from "../../../examples/src/pcap.ts";
import { Png } from "../../../examples/src/png.ts";
import { supply as recordings } from "../formats/flac/lineup.ts";
import { supply as archives } from "../formats/nib/lineup.ts";
import { supply as captures } from "../formats/pcap/lineup.ts";
import { supply as images } from "../formats/png/lineup.ts";
import { inputsOf, type Supply } from "../harness/corpus.ts";
import { contestant, time, verify } from "../harness/measure.ts";
import { atMost, type Report } from "../harness/report.ts";
import { warmUp } from "../warm/warm-up.ts";

const CHECKED = { readBack: true };

/** The times of a parse, a build, and a build that is read back. */
function timesOf<O extends I, I>(codec: Codec<O, I, "binary">, supply: Supply): number[] {
  const { files } = inputsOf(supply);
  const values = files.map((file) => codec.parse(file));
  const builds = [
    contestant("build", [values], (all) => all.map((value) => codec.build(value))),
    contestant("checked", [values], (all) => all.map((value) => codec.build(value, CHECKED))),
  ];
  for (const each of builds) verify(each, [files]);
  return Object.values(
    time([contestant("parse", [files], (all) => all.map((file) => codec.parse(file))), ...builds]),
  );
}

export async function run(): Promise<Report> {
  await warmUp();
  const rows = Object.entries({
    pcap: timesOf(Pcap, captures),
    PNG: timesOf(Png, images),
    NIB: timesOf(NibArchive, archives),
    FLAC: timesOf(Flac, recordings),
  });
  return {
    about: "What `readBack` adds to a build, counted in parses of the same files.",
    tables: [
      [
        ["Format", "Parse, ns", "Build, ns", "With readBack, ns"],
        ...rows.map(([name, times]) => [name, ...times]),
      ],
    ],
    targets: rows.map(([name, [parse, build, checked]]) =>
      atMost(`${name}: parses added`, (checked - build) / parse, 1.5),
    ),
  };
}
