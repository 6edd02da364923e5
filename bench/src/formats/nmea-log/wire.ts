// What the hand-written parser and builder both know of the format.

export const TALKER = /^(?:P|[A-OQ-Z][A-Z\d])$/;
export const NAME = /^[A-Z\d]+$/;
