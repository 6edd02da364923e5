export interface Versions {
  formatVersion: number;
  coderVersion: number;
}

export interface Header extends Versions {
  objectCount: number;
  objectsOffset: number;
  keyCount: number;
  keysOffset: number;
  valueCount: number;
  valuesOffset: number;
  classNameCount: number;
  classNamesOffset: number;
}

export interface NibObject {
  classIndex: number;
  firstValue: number;
  valueCount: number;
}

export interface Value {
  keyIndex: number;
  tag: string;
  value?: number | bigint | Uint8Array;
}

export interface ClassName {
  extras: number[];
  name: string;
}

/** A builder needs only the versions of the header. */
export interface Archive<Head extends Versions = Header> {
  header: Head;
  objects: NibObject[];
  keys: string[];
  values: Value[];
  classNames: ClassName[];
  trailer: Uint8Array;
}
