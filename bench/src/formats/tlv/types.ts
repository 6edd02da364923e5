export interface Status {
  id: number;
  level: number;
}

/** As many samples as the log has channels. */
export interface Reading {
  time: number;
  samples: number[];
}

/** A record as it is built: type 1 holds a status, 2 a text and 3 a reading. */
export interface Draft {
  type: number;
  value: Status | string | Reading;
}

/** A record as it is parsed. */
export interface Tlv extends Draft {
  length: number;
}

export interface Log<Item = Tlv> {
  channels: number;
  records: Item[];
}
