import type { Output } from "@cp/binary";
import type { Gif } from "./ours.ts";

export type Picture = Output<typeof Gif>;
export type Screen = Picture["screen"];
export type Color = NonNullable<Screen["colors"]>[number];
export type Block = Picture["blocks"][number];
export type Image = Extract<Block, { tag: "image" }>["value"];
export type Extension = Extract<Block, { tag: "extension" }>["value"];

/** The first bytes of blocks, then the labels of extensions. */
export const CODES = {
  EXTENSION: 0x21,
  IMAGE: 0x2c,
  TRAILER: 0x3b,
  PLAIN_TEXT: 0x01,
  GRAPHIC_CONTROL: 0xf9,
  COMMENT: 0xfe,
  APPLICATION: 0xff,
} as const;

export const DISPOSALS = ["unspecified", "keep", "background", "previous"] as const;
