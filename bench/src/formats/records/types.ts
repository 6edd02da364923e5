export interface Flags {
  urgent: number;
  level: number;
  channel: number;
}

export interface Item {
  kind: number;
  serial: number;
  flags: Flags;
  color: number[];
  name: string;
  label: string;
}

export interface Records {
  items: Item[];
}
