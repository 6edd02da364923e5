// restructure ships no types. These cover what the races use.
declare module "restructure" {
  export interface DecodeStream {
    pos: number;
  }
  export interface Type<T = unknown> {
    decode(stream: DecodeStream, parent?: unknown): T;
    encode(stream: unknown, value: T, parent?: unknown): void;
    size(value?: T, parent?: unknown): number;
  }
  export interface Base<T = unknown> extends Type<T> {
    fromBuffer(bytes: Uint8Array): T;
    toBuffer(value: T): Uint8Array;
  }
  type Fields = Record<string, Type>;
  type Length = number | Type<number> | ((parent: never) => number);

  export const uint8: Type<number>;
  export const int16be: Type<number>;
  export const uint16be: Type<number>;
  export const uint16le: Type<number>;
  export const uint24le: Type<number>;
  export const uint32be: Type<number>;
  export const uint32le: Type<number>;
  export const Struct: new <T = unknown>(fields: Fields) => Base<T>;
  export const VersionedStruct: new (tag: Type<number>, versions: Record<number, Fields>) => Base;
  const ArrayType: new (item: Type, length: Length) => Base;
  const StringType: new (length: Length | null, encoding: string) => Base<string>;

  export { ArrayType as Array, StringType as String };
}

// binary-parser ships types, but its `exports` do not lead to them.
declare module "binary-parser" {
  export { Parser } from "binary-parser/dist/binary_parser.js";
}

// redis-parser ships no types.
declare module "redis-parser" {
  export default class RedisParser {
    constructor(options: {
      returnBuffers: boolean;
      returnReply(reply: unknown): void;
      returnError(error: Error): void;
    });
    execute(chunk: Buffer): void;
  }
}
