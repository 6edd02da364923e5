import type { Output } from "@cp/binary";
import type { Gif } from "./ours.ts";

export type Picture = Output<typeof Gif>;
export type Screen = Picture["screen"];
export type Color = NonNullable<Screen["colors"]>[number];
export type Block = Picture["blocks"][number];
export type Image = Extract<Block, { tag: "image" }>["value"];
export type Extension = Extract<Block, { tag: "extension" }>["value"];

export const EXTENSION = 0x21;
export const IMAGE = 0x2c;
export const TRAILER = 0x3b;

export const PLAIN_TEXT = 0x01;
export const GRAPHIC_CONTROL = 0xf9;
export const COMMENT = 0xfe;
export const APPLICATION = 0xff;

export const DISPOSALS = ["unspecified", "keep", "background", "previous"] as const;
