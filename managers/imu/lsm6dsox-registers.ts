import type { SelfTestProcedure } from '../core/self-test';

export const FUNC_CFG_ACCESS = 0x01;
/** Its values for the embedded functions' bank, and the sensor hub's. */
export const OTHER_BANKS: readonly number[] = [0x80, 0x40];
export const WHO_AM_I = { register: 0x0f, value: 0x6c };
export const CTRL1_XL = 0x10;
export const CTRL2_G = 0x11;
export const SOFT_RESET = { register: 0x12, value: 0x05, mask: 0x01 };

/** CTRL3_C to CTRL10_C: block data update, auto-increment, high-performance mode, no filters, no self-test. */
export const FIXED_SETTINGS = [
  { register: 0x12, value: 0x44 },
  { register: 0x13, value: 0x00 },
  { register: 0x14, value: 0x00 },
  { register: 0x15, value: 0x00 },
  { register: 0x16, value: 0x00 },
  { register: 0x17, value: 0x00 },
  // Bit 1 turns I3C off, as ST's own start-up does.
  { register: 0x18, value: 0xe2 },
  { register: 0x19, value: 0x00 },
];

export const GYRO_AND_ACCEL_READY = { register: 0x1e, value: 0x03, mask: 0x03 };

/** One burst from STATUS takes in every output. These are offsets within it. */
export const BURST = { temperature: 2, gyro: 4, accel: 10, length: 16 };

/** A rate's code is its index plus one. */
export const RATES_HZ = [12.5, 26, 52, 104, 208, 416, 833, 1666, 3332, 6664] as const;

/** The sensitivity is not range / 32768, which is 12.8 % lower. */
export const GYRO_RANGES = {
  125: { bits: 0x2, mdpsPerCount: 4.375 },
  250: { bits: 0x0, mdpsPerCount: 8.75 },
  500: { bits: 0x4, mdpsPerCount: 17.5 },
  1000: { bits: 0x8, mdpsPerCount: 35 },
  2000: { bits: 0xc, mdpsPerCount: 70 },
} as const;

/** The codes are out of order: 1 is the widest. */
export const ACCEL_RANGES = {
  2: { bits: 0x0, mgPerCount: 0.061 },
  4: { bits: 0x8, mgPerCount: 0.122 },
  8: { bits: 0xc, mgPerCount: 0.244 },
  16: { bits: 0x4, mgPerCount: 0.488 },
} as const;

export const GYRO_NOISE_MDPS_PER_ROOT_HZ = 3.8;
export const POWER_UP_MS = 100;

const CTRL5_C = 0x14;

/** ST's procedures and limits: the accelerometer at 52 Hz and ±4 g, then the gyro at 208 Hz and ±2000 °/s. */
export const SELF_TESTS: readonly SelfTestProcedure[] = [
  {
    sensor: 'accelerometer',
    unit: 'mg',
    low: [50, 50, 50],
    high: [1700, 1700, 1700],
    setUp: [
      { register: CTRL2_G, value: 0x00 },
      { register: CTRL1_XL, value: 0x38 },
    ],
    stimulus: { register: CTRL5_C, value: 0x01 },
    settleMs: POWER_UP_MS,
    ready: { register: 0x1e, value: 0x01, mask: 0x01 },
    outputPointer: 0x28,
    rateHz: 52,
    sampleCount: 5,
    unitsPerCount: ACCEL_RANGES[4].mgPerCount,
  },
  {
    sensor: 'gyro',
    unit: '°/s',
    low: [150, 150, 150],
    high: [700, 700, 700],
    setUp: [
      { register: CTRL5_C, value: 0x00 },
      { register: CTRL1_XL, value: 0x00 },
      { register: CTRL2_G, value: 0x5c },
    ],
    stimulus: { register: CTRL5_C, value: 0x04 },
    settleMs: POWER_UP_MS,
    ready: { register: 0x1e, value: 0x02, mask: 0x02 },
    outputPointer: 0x22,
    rateHz: 208,
    sampleCount: 5,
    unitsPerCount: GYRO_RANGES[2000].mdpsPerCount / 1000,
  },
];
