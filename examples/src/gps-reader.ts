// Positions from a GPS receiver, on a serial port or any other stream.
import { type ChunkSource, decodeStream, type Skip } from "@cp/str";
import { Sentence } from "./nmea.ts";

/** In degrees, north and east. */
export interface Position {
  latitude: number;
  longitude: number;
}

/** Each fix that the receiver reports. Noise, half a first sentence and bad checksums go to `onSkip`. */
export async function* positions(
  receiver: ChunkSource,
  onSkip?: (skip: Skip) => void,
): AsyncGenerator<Position> {
  // No sentence is this long, so a "$" in the noise cannot hold up those behind it for more.
  const limits = { frameSize: 512 };
  for await (const sentence of decodeStream(Sentence, receiver, { resync: true, onSkip, limits })) {
    // A receiver that has lost its fix says so with quality 0, and may go on sending the last position.
    if (sentence.tag !== "GGA" || sentence.value.quality === 0) continue;
    const { latitude, longitude } = sentence.value;
    if (latitude !== null && longitude !== null) yield { latitude, longitude };
  }
}
