import type { AnyCodec, Input, Output } from "@cp/core";
import { codecOf, pack, unpack } from "@cp/struct";
import { expectTypeOf, it } from "vitest";
import { NibArchive } from "../src/nib-classes.ts";

/** For each codec that a module exports, `true` if `build` takes what `parse` gives and neither is `any`; else its name. */
type RoundTrips<Module> = {
  [K in keyof Module]: Module[K] extends AnyCodec
    ? unknown extends Output<Module[K]> | Input<Module[K]>
      ? K
      : [Output<Module[K]>] extends [Input<Module[K]>]
        ? true
        : K
    : never;
}[keyof Module];

it("builds what it parses, for every codec of every example", () => {
  expectTypeOf<RoundTrips<typeof import("../src/ais.ts")>>().toEqualTypeOf<true>();
  expectTypeOf<RoundTrips<typeof import("../src/at-modem.ts")>>().toEqualTypeOf<true>();
  expectTypeOf<RoundTrips<typeof import("../src/bmp.ts")>>().toEqualTypeOf<true>();
  expectTypeOf<RoundTrips<typeof import("../src/caf.ts")>>().toEqualTypeOf<true>();
  expectTypeOf<RoundTrips<typeof import("../src/flac.ts")>>().toEqualTypeOf<true>();
  expectTypeOf<RoundTrips<typeof import("../src/h264.ts")>>().toEqualTypeOf<true>();
  expectTypeOf<RoundTrips<typeof import("../src/midi.ts")>>().toEqualTypeOf<true>();
  expectTypeOf<RoundTrips<typeof import("../src/modbus-ascii.ts")>>().toEqualTypeOf<true>();
  expectTypeOf<RoundTrips<typeof import("../src/modbus-rtu.ts")>>().toEqualTypeOf<true>();
  expectTypeOf<RoundTrips<typeof import("../src/network.ts")>>().toEqualTypeOf<true>();
  expectTypeOf<RoundTrips<typeof import("../src/nib.ts")>>().toEqualTypeOf<true>();
  expectTypeOf<RoundTrips<typeof import("../src/nmea.ts")>>().toEqualTypeOf<true>();
  expectTypeOf<RoundTrips<typeof import("../src/nmea-sentences.ts")>>().toEqualTypeOf<true>();
  expectTypeOf<RoundTrips<typeof import("../src/pcap.ts")>>().toEqualTypeOf<true>();
  expectTypeOf<RoundTrips<typeof import("../src/png.ts")>>().toEqualTypeOf<true>();
  expectTypeOf<RoundTrips<typeof import("../src/resp.ts")>>().toEqualTypeOf<true>();
  expectTypeOf<RoundTrips<typeof import("../src/scpi.ts")>>().toEqualTypeOf<true>();
  expectTypeOf<RoundTrips<typeof import("../src/wav.ts")>>().toEqualTypeOf<true>();
});

it("packs what it unpacks", () => {
  const archive = unpack(NibArchive, "");
  expectTypeOf(pack(archive)).toExtend<Uint8Array>();
  expectTypeOf(codecOf(NibArchive).build(archive)).toExtend<Uint8Array>();
});
