// Some of MAVLink's messages, from the common set and ArduPilot's. Fields are in the order in which they are sent,
// the widest first. The extension fields of MAVLink 2 would follow them.
import { float32, int8, int16, int32, paddedString, struct, uint8, uint16, uint32, uint64 } from "@cp/binary";

export const MESSAGE_IDS = {
  HEARTBEAT: 0,
  SYS_STATUS: 1,
  SYSTEM_TIME: 2,
  PARAM_VALUE: 22,
  GPS_RAW_INT: 24,
  RAW_IMU: 27,
  SCALED_PRESSURE: 29,
  ATTITUDE: 30,
  GLOBAL_POSITION_INT: 33,
  SERVO_OUTPUT_RAW: 36,
  MISSION_CURRENT: 42,
  NAV_CONTROLLER_OUTPUT: 62,
  RC_CHANNELS: 65,
  VFR_HUD: 74,
  COMMAND_ACK: 77,
  OPTICAL_FLOW: 100,
  TIMESYNC: 111,
  SCALED_IMU2: 116,
  POWER_STATUS: 125,
  BATTERY_STATUS: 147,
  SENSOR_OFFSETS: 150,
  MEMINFO: 152,
  MOUNT_STATUS: 158,
  AHRS: 163,
  HWSTATUS: 165,
  AHRS2: 178,
  EKF_STATUS_REPORT: 193,
  VIBRATION: 241,
  NAMED_VALUE_FLOAT: 251,
  STATUSTEXT: 253,
};

/** A hash of each message's definition. It is summed but not sent, so parties that disagree on one drop it. */
export const CRC_EXTRA: Record<string, number> = {
  HEARTBEAT: 50,
  SYS_STATUS: 124,
  SYSTEM_TIME: 137,
  PARAM_VALUE: 220,
  GPS_RAW_INT: 24,
  RAW_IMU: 144,
  SCALED_PRESSURE: 115,
  ATTITUDE: 39,
  GLOBAL_POSITION_INT: 104,
  SERVO_OUTPUT_RAW: 222,
  MISSION_CURRENT: 28,
  NAV_CONTROLLER_OUTPUT: 183,
  RC_CHANNELS: 118,
  VFR_HUD: 20,
  COMMAND_ACK: 143,
  OPTICAL_FLOW: 175,
  TIMESYNC: 34,
  SCALED_IMU2: 76,
  POWER_STATUS: 203,
  BATTERY_STATUS: 154,
  SENSOR_OFFSETS: 134,
  MEMINFO: 208,
  MOUNT_STATUS: 134,
  AHRS: 127,
  HWSTATUS: 21,
  AHRS2: 47,
  EKF_STATUS_REPORT: 71,
  VIBRATION: 90,
  NAMED_VALUE_FLOAT: 170,
  STATUSTEXT: 83,
} satisfies Record<keyof typeof MESSAGE_IDS, number>;

export const Heartbeat = struct({
  customMode: uint32,
  type: uint8,
  autopilot: uint8,
  baseMode: uint8,
  systemStatus: uint8,
  mavlinkVersion: uint8,
});

export const SysStatus = struct({
  sensorsPresent: uint32,
  sensorsEnabled: uint32,
  sensorsHealth: uint32,
  load: uint16,
  voltageBattery: uint16,
  currentBattery: int16,
  dropRateComm: uint16,
  errorsComm: uint16,
  errorsCount1: uint16,
  errorsCount2: uint16,
  errorsCount3: uint16,
  errorsCount4: uint16,
  batteryRemaining: int8,
});

export const SystemTime = struct({ timeUnixUsec: uint64, timeBootMs: uint32 });

export const ParamValue = struct({
  paramValue: float32,
  paramCount: uint16,
  paramIndex: uint16,
  paramId: paddedString(16),
  paramType: uint8,
});

export const Attitude = struct({
  timeBootMs: uint32,
  roll: float32,
  pitch: float32,
  yaw: float32,
  rollSpeed: float32,
  pitchSpeed: float32,
  yawSpeed: float32,
});

export const GlobalPositionInt = struct({
  timeBootMs: uint32,
  lat: int32,
  lon: int32,
  alt: int32,
  relativeAlt: int32,
  vx: int16,
  vy: int16,
  vz: int16,
  hdg: uint16,
});

export const VfrHud = struct({
  airspeed: float32,
  groundspeed: float32,
  alt: float32,
  climb: float32,
  heading: int16,
  throttle: uint16,
});

export const StatusText = struct({ severity: uint8, text: paddedString(50) });
