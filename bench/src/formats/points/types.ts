export interface Point {
  x: number;
  y: number;
  z: number;
}

export interface Points {
  points: Point[];
}
