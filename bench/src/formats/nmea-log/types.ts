/** A number, or an empty field. */
export type Figure = number | null;

export interface Time {
  hours: number;
  minutes: number;
  seconds: number;
}

export interface Day {
  day: number;
  month: number;
  year: number;
}

export interface Gga {
  time: Time | null;
  latitude: Figure;
  longitude: Figure;
  quality: Figure;
  satellites: Figure;
  hdop: Figure;
  altitude: Figure;
  geoidHeight: Figure;
  correctionAge: Figure;
  station: Figure;
}

export interface Rmc {
  time: Time | null;
  status: string | null;
  latitude: Figure;
  longitude: Figure;
  knots: Figure;
  course: Figure;
  date: Day | null;
  variation: Figure;
  variationSide?: string;
  mode?: string | null;
  safety?: string | null;
}

export interface Satellite {
  id: Figure;
  elevation: Figure;
  azimuth: Figure;
  snr: Figure;
}

export interface Gsv {
  total: number;
  index: number;
  inView: Figure;
  satellites: Satellite[];
  signal?: Figure;
}

export interface Gsa {
  selection: string | null;
  fix: Figure;
  satellites: number[];
  pdop: Figure;
  hdop: Figure;
  vdop: Figure;
  system?: Figure;
}

export interface Vtg {
  course: Figure;
  magneticCourse: Figure;
  knots: Figure;
  kmh: Figure;
  mode?: string | null;
}

export interface Other {
  name: string;
  fields: string[];
}

export type Sentence = { talker: string; checksum?: number } & (
  | { tag: "GGA"; value: Gga }
  | { tag: "RMC"; value: Rmc }
  | { tag: "GSV"; value: Gsv }
  | { tag: "GSA"; value: Gsa }
  | { tag: "VTG"; value: Vtg }
  | { tag: "other"; value: Other }
);
