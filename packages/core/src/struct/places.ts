// Where the fields are that spans name. A scope's `PLACES` has two entries for each field.

import { FAIL, type Fail } from "../base/failure.ts";
import type { Cursor } from "../engine/cursor.ts";
import { placeOf } from "../engine/units.ts";
import { NAMES, PLACES, type StructScope, WATCHERS } from "./scope.ts";

function placesOf(s: Cursor, scope: StructScope): number[] {
  if (!scope[PLACES]) {
    const places = [];
    for (let i = 2 * scope[NAMES].size; i > 0; i--) places.push(-1);
    places.push(s.layer);
    scope[PLACES] = places;
  }
  return scope[PLACES];
}

export function tellStart(s: Cursor, scope: StructScope): void {
  const watchers = scope[WATCHERS];
  if (watchers) for (const watcher of watchers) watcher.fieldStarts(s);
}

export function tellEnd(s: Cursor, scope: StructScope): Fail | undefined {
  const watchers = scope[WATCHERS];
  if (watchers) for (const watcher of watchers) if (watcher.fieldEnds(s) === FAIL) return FAIL;
  return undefined;
}

/** Records that field number `field` starts here, or after a separator of `lead` bytes if one is due. */
export function openPlace(s: Cursor, scope: StructScope, field: number, lead: number): void {
  const places = placesOf(s, scope);
  places[2 * field] = placeOf(s, s.separatorDue ? s.pos + lead : s.pos);
  places[2 * field + 1] = -1;
  tellStart(s, scope);
}

/** Records that the field ends here, or `sharedBytes` further on. */
export function closePlace(
  s: Cursor,
  scope: StructScope,
  field: number,
  sharedBytes: number,
): Fail | undefined {
  const places = scope[PLACES] as number[];
  places[2 * field] = Math.min(places[2 * field], placeOf(s));
  places[2 * field + 1] = placeOf(s) + sharedBytes;
  return tellEnd(s, scope);
}

/** Records the fields that a merged part skipped, or `all` of them if it gave up, as being here. */
export function skipPlaces(
  s: Cursor,
  scope: StructScope,
  fields: readonly number[],
  all: boolean,
): Fail | undefined {
  const places = placesOf(s, scope);
  for (const field of fields)
    if (all || places[2 * field + 1] < 0) places[2 * field] = places[2 * field + 1] = placeOf(s);
  return tellEnd(s, scope);
}

/** Whether a field of the scope has started and not ended. */
export function isInField(scope: StructScope): boolean {
  const places = scope[PLACES] ?? [];
  for (let i = 1; i < places.length - 1; i += 2) if (places[i] < 0 && places[i - 1] >= 0) return true;
  return false;
}

/** Follows the bytes from `start` on, which have been moved `by` so many. */
export function movePlaces(scope: StructScope, start: number, by: number): void {
  const places = scope[PLACES] ?? [];
  for (let i = 0; i < places.length - 1; i++) if (places[i] >= start) places[i] += by;
}
