// The sequence parameter set of H.264, with the names of its sections 7.3.2.1.1, E.1.1 and E.1.2.
import {
  adapt,
  alignTo,
  array,
  bitwise,
  boolean,
  bytes,
  type Context,
  constant,
  expGolomb,
  refine,
  repeat,
  struct,
  switchOn,
  tunnel,
  uint,
  uint8,
  uint16,
  uint32,
  when,
} from "@cp/binary";

const ue = expGolomb();
const se = expGolomb({ signed: true });

const lastScale = (ctx: Context): number => ctx.$previous ?? 8;

/** Stored as `delta_scale`: the step from the scale before, modulo 256. */
const nextScale = adapt(
  refine(se, (delta) => delta >= -128 && delta <= 127, "delta_scale is out of range"),
  {
    decode: (delta, ctx) => (lastScale(ctx) + delta) & 255,
    encode: (scale: number, ctx) => ((scale - lastScale(ctx) + 128) & 255) - 128,
  },
);

/** A 0 ends a list early: the last scale repeats, or if there is none, the default list applies. */
const scales = (size: number) =>
  repeat(
    refine(nextScale, (scale) => scale === (scale & 255), "a scale is from 0 to 255"),
    {
      until: (scale, ctx) => scale === 0 || ctx.$index === size - 1,
    },
  );

const ScalingList = struct({
  seq_scaling_list_present_flag: boolean,
  scaling_list: when(
    "seq_scaling_list_present_flag",
    when((ctx) => Number(ctx.$index) < 6, scales(16), scales(64)),
  ),
});

const Hrd = struct({
  cpb_cnt_minus1: ue,
  bit_rate_scale: uint(4),
  cpb_size_scale: uint(4),
  schedules: array(
    struct({ bit_rate_value_minus1: ue, cpb_size_value_minus1: ue, cbr_flag: boolean }),
    (ctx) => ctx.cpb_cnt_minus1 + 1,
  ),
  initial_cpb_removal_delay_length_minus1: uint(5),
  cpb_removal_delay_length_minus1: uint(5),
  dpb_output_delay_length_minus1: uint(5),
  time_offset_length: uint(5),
});

const EXTENDED_SAR = 255;

const AspectRatio = struct([
  { aspect_ratio_idc: uint8 },
  when((ctx) => ctx.aspect_ratio_idc === EXTENDED_SAR, struct({ sar_width: uint16, sar_height: uint16 })),
]);

const VideoSignalType = struct([
  { video_format: uint(3), video_full_range_flag: boolean, colour_description_present_flag: boolean },
  when(
    "colour_description_present_flag",
    struct({ colour_primaries: uint8, transfer_characteristics: uint8, matrix_coefficients: uint8 }),
  ),
]);

const BitstreamRestriction = struct({
  motion_vectors_over_pic_boundaries_flag: boolean,
  max_bytes_per_pic_denom: ue,
  max_bits_per_mb_denom: ue,
  log2_max_mv_length_horizontal: ue,
  log2_max_mv_length_vertical: ue,
  max_num_reorder_frames: ue,
  max_dec_frame_buffering: ue,
});

const Vui = struct([
  { aspect_ratio_info_present_flag: boolean },
  when("aspect_ratio_info_present_flag", AspectRatio),
  { overscan_info_present_flag: boolean },
  when("overscan_info_present_flag", struct({ overscan_appropriate_flag: boolean })),
  { video_signal_type_present_flag: boolean },
  when("video_signal_type_present_flag", VideoSignalType),
  { chroma_loc_info_present_flag: boolean },
  when(
    "chroma_loc_info_present_flag",
    struct({ chroma_sample_loc_type_top_field: ue, chroma_sample_loc_type_bottom_field: ue }),
  ),
  { timing_info_present_flag: boolean },
  when(
    "timing_info_present_flag",
    struct({ num_units_in_tick: uint32, time_scale: uint32, fixed_frame_rate_flag: boolean }),
  ),
  {
    nal_hrd_parameters_present_flag: boolean,
    nal_hrd: when("nal_hrd_parameters_present_flag", Hrd),
    vcl_hrd_parameters_present_flag: boolean,
    vcl_hrd: when("vcl_hrd_parameters_present_flag", Hrd),
    low_delay_hrd_flag: when(
      (ctx) => ctx.nal_hrd_parameters_present_flag || ctx.vcl_hrd_parameters_present_flag,
      boolean,
    ),
    pic_struct_present_flag: boolean,
    bitstream_restriction_flag: boolean,
  },
  when("bitstream_restriction_flag", BitstreamRestriction),
]);

const HIGH_PROFILES = [100, 110, 122, 244, 44, 83, 86, 118, 128, 138, 139, 134, 135];

const HighProfile = struct({
  chroma_format_idc: ue,
  separate_colour_plane_flag: when((ctx) => ctx.chroma_format_idc === 3, boolean),
  bit_depth_luma_minus8: ue,
  bit_depth_chroma_minus8: ue,
  qpprime_y_zero_transform_bypass_flag: boolean,
  seq_scaling_matrix_present_flag: boolean,
  scaling_lists: when(
    "seq_scaling_matrix_present_flag",
    array(ScalingList, (ctx) => (ctx.chroma_format_idc === 3 ? 12 : 8)),
  ),
});

const picOrderCount = {
  0: struct({ log2_max_pic_order_cnt_lsb_minus4: ue }),
  1: struct({
    delta_pic_order_always_zero_flag: boolean,
    offset_for_non_ref_pic: se,
    offset_for_top_to_bottom_field: se,
    num_ref_frames_in_pic_order_cnt_cycle: ue,
    offset_for_ref_frame: array(se, "num_ref_frames_in_pic_order_cnt_cycle"),
  }),
  2: struct({}),
};

const Cropping = struct({
  frame_crop_left_offset: ue,
  frame_crop_right_offset: ue,
  frame_crop_top_offset: ue,
  frame_crop_bottom_offset: ue,
});

const Unit = struct([
  { forbidden_zero_bit: constant(uint(1), 0), nal_ref_idc: uint(2), nal_unit_type: constant(uint(5), 7) },
  {
    profile_idc: uint8,
    constraint_set0_flag: boolean,
    constraint_set1_flag: boolean,
    constraint_set2_flag: boolean,
    constraint_set3_flag: boolean,
    constraint_set4_flag: boolean,
    constraint_set5_flag: boolean,
    reserved_zero_2bits: uint(2),
    level_idc: uint8,
    seq_parameter_set_id: ue,
  },
  when((ctx) => HIGH_PROFILES.includes(ctx.profile_idc), HighProfile),
  { log2_max_frame_num_minus4: ue, pic_order_cnt_type: ue },
  switchOn("pic_order_cnt_type", picOrderCount),
  {
    max_num_ref_frames: ue,
    gaps_in_frame_num_value_allowed_flag: boolean,
    pic_width_in_mbs_minus1: ue,
    pic_height_in_map_units_minus1: ue,
    frame_mbs_only_flag: boolean,
    mb_adaptive_frame_field_flag: when((ctx) => !ctx.frame_mbs_only_flag, boolean),
    direct_8x8_inference_flag: boolean,
    frame_cropping_flag: boolean,
  },
  when("frame_cropping_flag", Cropping),
  {
    vui_parameters_present_flag: boolean,
    vui: when("vui_parameters_present_flag", Vui),
    rbsp_stop_one_bit: constant(uint(1), 1),
  },
  alignTo(8, { strict: true }),
]);

/** So that no start code can appear in a unit, a 3 follows any two zero bytes that come before a byte up to 3. */
const emulationPrevention = {
  decode: (unit: Uint8Array): Uint8Array =>
    unit.filter((byte, i) => byte !== 3 || unit[i - 1] !== 0 || unit[i - 2] !== 0),
  encode(raw: Uint8Array): Uint8Array {
    const unit: number[] = [];
    for (const byte of raw) {
      if (byte <= 3 && unit.at(-1) === 0 && unit.at(-2) === 0) unit.push(3);
      unit.push(byte);
    }
    return Uint8Array.from(unit);
  },
};

/** A whole NAL unit, without its start code. */
export const Sps = tunnel(bytes(), bitwise(Unit), emulationPrevention);
