import { expect, it } from "vitest";
import { build, buildError, hex, parse, parseError } from "../../test/support/codec.ts";
import { describeCorpus } from "../../test/support/corpus.ts";
import { Sps } from "../src/h264.ts";

// Baseline, level 3: the codes 0, 0, 2 and 1, a 0 flag, 19 and 14 for 320 by 240, the flags 1, 1, 0, 0, and the stop bit.
const unit = hex("67 42 00 1e da 05 07 e4");

it("parses and builds a unit", () => {
  const sps = parse(Sps, unit);
  expect(sps).toMatchObject({
    pic_order_cnt_type: 2,
    pic_width_in_mbs_minus1: 19,
    pic_height_in_map_units_minus1: 14,
  });
  expect(build(Sps, sps)).toEqual(unit);
});

it("keeps start codes out of what it builds", () => {
  const sps = { ...parse(Sps, unit), profile_idc: 0, level_idc: 1 };
  expect(build(Sps, sps)).toEqual(hex("67 00 00 03 01 da 05 07 e4"));
  expect(parse(Sps, build(Sps, sps))).toEqual(sps);
});

it("refuses another unit, a cut one, and a scaling list that has no end", () => {
  expect(parseError(Sps, unit.with(0, 0x68)).path).toEqual(["nal_unit_type"]);
  expect(parseError(Sps, unit.slice(0, 6)).path).toEqual(["pic_width_in_mbs_minus1"]);
  expect(parseError(Sps, unit.with(7, 0xe5)).code).toBe("mismatch");
  const high = (scaling_list) => ({
    ...parse(Sps, unit),
    profile_idc: 100,
    chroma_format_idc: 1,
    bit_depth_luma_minus8: 0,
    bit_depth_chroma_minus8: 0,
    qpprime_y_zero_transform_bypass_flag: false,
    seq_scaling_matrix_present_flag: true,
    scaling_lists: Array(8).fill({ seq_scaling_list_present_flag: true, scaling_list }),
  });
  expect(parse(Sps, build(Sps, high([200, 1, 0])))).toEqual(high([200, 1, 0]));
  for (const list of [[9], [256, 0]]) expect(buildError(Sps, high(list)).path).toContain("scaling_list");
});

/** As FFmpeg's `trace_headers` names them. */
function traced(value, prefix = "", suffix = "") {
  return Object.entries(value).flatMap(([key, item]) => {
    if (key === "scaling_list")
      return [[`delta_scale${suffix}`, item.map((scale, i) => ((scale - (item[i - 1] ?? 8)) << 24) >> 24)]];
    if (Array.isArray(item))
      return item.flatMap((each, i) =>
        traced(typeof each === "object" ? each : { [key]: each }, prefix, `[${i}]`),
      );
    if (typeof item === "object") return traced(item, key === "vui" ? "" : `${key}.`);
    return [[prefix + key.replace("_value_allowed", "_allowed") + suffix, Number(item)]];
  });
}

describeCorpus("H.264 parameter sets", "h264", ({ json }) => {
  it("matches every field of each, and rebuilds it byte for byte", () => {
    expect(Object.keys(json())).toHaveLength(12);
    for (const [name, expected] of Object.entries(json())) {
      const sps = parse(Sps, hex(expected.hex));
      expect(Object.fromEntries(traced(sps)), name).toEqual(expected.fields);
      expect(build(Sps, sps, { readBack: true }), name).toEqual(hex(expected.hex));
    }
  });
});
