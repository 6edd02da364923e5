// SLIP, HDLC and COBS as firmware authors write them: a state machine for each byte, with the same checks as ours.

export interface Message {
  id: number;
  payload: Uint8Array;
}

const MOST = 2048;
const frame = new Uint8Array(MOST);
const output = new Uint8Array(2 * MOST + 2);

function messageOf(size: number): Message {
  if (size < 2 || size > MOST) throw new Error("a frame of a bad size");
  return { id: (frame[0] << 8) | frame[1], payload: frame.slice(2, size) };
}

/** Puts the message into `frame`, and gives its size. */
function lay({ id, payload }: Message): number {
  if (id !== (id & 0xffff) || !(payload instanceof Uint8Array)) throw new Error("a bad message");
  frame[0] = id >> 8;
  frame[1] = id;
  frame.set(payload, 2);
  return payload.length + 2;
}

export function decodeSlip(chunks: readonly Uint8Array[]): Message[] {
  const messages: Message[] = [];
  let size = 0;
  let escaped = false;
  for (const chunk of chunks) {
    for (let i = 0; i < chunk.length; i++) {
      const byte = chunk[i];
      if (escaped) {
        if (byte !== 0xdc && byte !== 0xdd) throw new Error("a bad escape");
        frame[size++] = byte === 0xdc ? 0xc0 : 0xdb;
        escaped = false;
      } else if (byte === 0xdb) escaped = true;
      else if (byte !== 0xc0) frame[size++] = byte;
      else if (size) {
        messages.push(messageOf(size));
        size = 0;
      }
    }
  }
  if (size || escaped) throw new Error("half a frame");
  return messages;
}

export function encodeSlip(message: Message): Uint8Array {
  let at = 0;
  output[at++] = 0xc0;
  for (let i = 0, size = lay(message); i < size; i++) {
    const byte = frame[i];
    if (byte === 0xc0 || byte === 0xdb) {
      output[at++] = 0xdb;
      output[at++] = byte === 0xc0 ? 0xdc : 0xdd;
    } else output[at++] = byte;
  }
  output[at++] = 0xc0;
  return output.slice(0, at);
}

export function decodeHdlc(chunks: readonly Uint8Array[]): Message[] {
  const messages: Message[] = [];
  let size = 0;
  let flip = 0;
  for (const chunk of chunks) {
    for (let i = 0; i < chunk.length; i++) {
      const byte = chunk[i];
      if (byte === 0x7e) {
        if (flip) throw new Error("an aborted frame");
        if (size) messages.push(messageOf(size));
        size = 0;
      } else if (byte === 0x7d && !flip) flip = 0x20;
      else {
        frame[size++] = byte ^ flip;
        flip = 0;
      }
    }
  }
  if (size || flip) throw new Error("half a frame");
  return messages;
}

export function encodeHdlc(message: Message): Uint8Array {
  let at = 0;
  output[at++] = 0x7e;
  for (let i = 0, size = lay(message); i < size; i++) {
    const byte = frame[i];
    if (byte === 0x7e || byte === 0x7d) {
      output[at++] = 0x7d;
      output[at++] = byte ^ 0x20;
    } else output[at++] = byte;
  }
  output[at++] = 0x7e;
  return output.slice(0, at);
}

export function decodeCobs(chunks: readonly Uint8Array[]): Message[] {
  const messages: Message[] = [];
  let size = 0;
  let block = 0;
  let left = 0;
  for (const chunk of chunks) {
    for (let i = 0; i < chunk.length; i++) {
      const byte = chunk[i];
      if (byte === 0) {
        if (left) throw new Error("a cut block");
        if (block) messages.push(messageOf(size));
        size = block = 0;
      } else if (left) {
        frame[size++] = byte;
        left--;
      } else {
        if (block && block < 255) frame[size++] = 0;
        block = byte;
        left = byte - 1;
      }
    }
  }
  if (block) throw new Error("half a frame");
  return messages;
}

export function encodeCobs(message: Message): Uint8Array {
  let code = 0;
  let at = 1;
  for (let i = 0, size = lay(message); i < size; i++) {
    if (frame[i]) output[at++] = frame[i];
    if (frame[i] && (at - code < 255 || i === size - 1)) continue;
    output[code] = at - code;
    code = at++;
  }
  output[code] = at - code;
  output[at++] = 0;
  return output.slice(0, at);
}
