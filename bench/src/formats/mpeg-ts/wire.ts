import type { Output } from "@cp/binary";
import type { TransportStream } from "./ours.ts";

export type Packet = Output<typeof TransportStream>[number];
export type Adaptation = NonNullable<Packet["adaptation"]>;
export type Clock = NonNullable<Adaptation["pcr"]>;
export type Extension = NonNullable<Adaptation["extension"]>;

export const PACKET_SIZE = 188;
export const SYNC = 0x47;
