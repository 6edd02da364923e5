import { encodeNmeaPacket, type Packet, parseNmeaSentence } from "nmea-simple";
import { FIX_TYPES } from "../nmea/data.ts";
import type { Figure, Sentence, Time } from "./types.ts";

export const PEER = "nmea-simple";

export function peerParseLog(text: string): Packet[] {
  const packets: Packet[] = [];
  for (const line of text.split("\r\n")) if (line !== "") packets.push(parseNmeaSentence(line));
  return packets;
}

export function peerBuildLog(packets: readonly Packet[]): string {
  const lines = packets.map((packet) => encodeNmeaPacket(packet, packet.talkerId));
  lines.push("");
  // Joining makes a flat string, as ours is; `+=` would leave that work to whoever uses the text.
  return lines.join("\r\n");
}

/** The numbers of a sentence that both libraries keep. To nmea-simple an empty field is 0. */
export type Gist = [talker: string | undefined, tag: string, figures: number[]];

function gist(talker: string | undefined, tag: string, figures: (Figure | undefined)[]): Gist {
  return [talker, tag, figures.map((figure) => figure || 0)];
}

/** The two work out degrees in different ways, which differ in the last bits. */
function angle(degrees: Figure): number {
  return Math.round((degrees ?? 0) * 60e8);
}

function clock(time: Time | null): number {
  return time ? time.hours * 3600 + time.minutes * 60 + Math.floor(time.seconds) : 0;
}

function clockOfDate(date: Date): number {
  return date.getUTCHours() * 3600 + date.getUTCMinutes() * 60 + date.getUTCSeconds();
}

export function gistOfSentence({ talker, tag, value }: Sentence): Gist {
  switch (tag) {
    case "GGA":
      return gist(talker, tag, [
        clock(value.time),
        angle(value.latitude),
        angle(value.longitude),
        value.quality,
        value.satellites,
        value.hdop,
        value.altitude,
        value.geoidHeight,
        value.correctionAge,
        value.station,
      ]);
    case "RMC":
      // nmea-simple has one `Date` for both, which is invalid if either is missing.
      return gist(talker, tag, [
        value.date && clock(value.time),
        value.time && value.date?.day,
        angle(value.latitude),
        angle(value.longitude),
        value.knots,
        value.course,
        value.variation,
      ]);
    case "GSV":
      return gist(talker, tag, [
        value.total,
        value.index,
        value.inView,
        ...value.satellites.flatMap(({ id, elevation, azimuth, snr }) => [id, elevation, azimuth, snr]),
      ]);
    case "GSA":
      return gist(talker, tag, [...value.satellites, value.pdop, value.hdop, value.vdop]);
    case "VTG":
      return gist(talker, tag, [value.course, value.magneticCourse, value.knots, value.kmh]);
    default:
      throw new Error(`${value.name} is not in the race with ${PEER}`);
  }
}

export function gistOfPacket(packet: Packet): Gist {
  const { talkerId, sentenceId } = packet;
  switch (sentenceId) {
    case "GGA":
      return gist(talkerId, sentenceId, [
        clockOfDate(packet.time),
        angle(packet.latitude),
        angle(packet.longitude),
        FIX_TYPES.indexOf(packet.fixType),
        packet.satellitesInView,
        packet.horizontalDilution,
        packet.altitudeMeters,
        packet.geoidalSeperation,
        packet.differentialAge,
        Number(packet.differentialRefStn),
      ]);
    case "RMC":
      return gist(talkerId, sentenceId, [
        clockOfDate(packet.datetime),
        packet.datetime.getUTCDate(),
        angle(packet.latitude),
        angle(packet.longitude),
        packet.speedKnots,
        packet.trackTrue,
        packet.variation,
      ]);
    case "GSV":
      return gist(talkerId, sentenceId, [
        packet.numberOfMessages,
        packet.messageNumber,
        packet.satellitesInView,
        ...packet.satellites
          // nmea-simple takes the signal for the start of one more satellite.
          .filter(({ elevationDegrees }) => !Number.isNaN(elevationDegrees))
          .flatMap((each) => [each.prnNumber, each.elevationDegrees, each.azimuthTrue, each.SNRdB]),
      ]);
    case "GSA":
      return gist(talkerId, sentenceId, [...packet.satellites, packet.PDOP, packet.HDOP, packet.VDOP]);
    case "VTG":
      return gist(talkerId, sentenceId, [
        packet.trackTrue,
        packet.trackMagnetic,
        packet.speedKnots,
        packet.speedKmph,
      ]);
    default:
      throw new Error(`${sentenceId} is not in the race with ${PEER}`);
  }
}
