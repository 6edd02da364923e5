export interface Header {
  version: number;
  headerLength: number;
  dscp: number;
  ecn: number;
  totalLength: number;
  id: number;
  flags: number;
  fragmentOffset: number;
  ttl: number;
  protocol: number;
  checksum: number;
  source: number;
  destination: number;
}
