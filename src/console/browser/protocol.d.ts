// What the page and its server say to each other. Each call is a POST of JSON to /api/NAME.

/** The rows of a parameter. One that is invalid is null. */
export type Figures = (number | null)[];

/** One moment of the plots. */
export interface Sample {
  /** Rises with each sample and each event. */
  serial: number;
  /** Seconds of the craft's time, counted on through reboots. */
  atS: number;
  rate: Figures;
  field: Figures;
  drive: Figures;
}

/** Something that happened, for the list and the plots' marks. */
export interface Happening {
  serial: number;
  atS: number;
  /** When the console heard of it. */
  unixMs: number;
  severity: 'info' | 'warning' | 'error' | 'critical';
  text: string;
  /** A word or two for the plots, if they are to mark it. */
  mark?: string;
}

/** One device of the board file. */
export interface Device {
  name: string;
  chip: string;
  state: 'Unknown' | 'Initialized' | 'Failed' | 'Disabled';
  reading: string;
  readingAgeS: number | null;
  lastError: string;
  errorCount: number;
  /** On the simulator: the fault that it has, or `none`. */
  fault?: string;
  /** On the simulator: the faults that it can have. */
  possibleFaults?: string[];
}

/** The craft at a glance. */
export interface Status {
  boardName: string;
  uptimeS: number;
  bootCount: number | null;
  /** Empty on a craft that has no boot images. */
  image: string;
  /** Absent in the failsafe image, which has no modes. */
  mode?: string;
  adcsMode: string;
  activity: string;
  reason: string;
  /** The gyro's, in °/s. */
  rate: Figures;
  /** A controller's estimate of the total, which is free of the gyro's bias. */
  estimatedRate: number | null;
  batteryVolts: number | null;
  powerHealth: string;
  /** Why a plot has no value now. */
  gaps: Partial<Record<'rate' | 'field' | 'drive', string>>;
  devices: Device[];
  simulator?: { speed: number; attitude: Figures; rate: Figures };
}

/** One step of a procedure. */
export interface Step {
  id: string;
  title: string;
  status: 'running' | 'passed' | 'failed';
  checks: readonly { what: string; expected: string; actual: string; passed: boolean }[];
}

/** The latest procedure. */
export interface Run {
  name: string;
  outcome: 'running' | 'passed' | 'failed';
  failure?: string;
  steps: Step[];
}

/** What a tab has seen already. */
export interface Cursor {
  /** Tells one start of the console from the next. */
  session: string;
  serial: number;
  runRevision: number;
}

/** The answer to a poll. */
export interface Frame {
  cursor: Cursor;
  /** Rises with each connection, after which the dictionary may differ. */
  connectionCount: number;
  isConnected: boolean;
  /** The last that is known, however old. */
  status?: Status;
  statusAgeMs: number;
  /** When to ask again. */
  pollPeriodMs: number;
  samples: Sample[];
  happenings: Happening[];
  /** Present when it has changed. */
  run?: Run;
}

/** A parameter or an action. */
export interface Entry {
  name: string;
  kind: 'parameter' | 'action';
  description: string;
  facts: string[];
  takesArgument: boolean;
  /** The names that its value or argument may have. */
  choices: string[];
}

/** One row of a parameter. */
export interface Row {
  row: number;
  name: string;
  /** Its value for people, or else why it has none. */
  text: string;
  isValid: boolean;
  isWritable: boolean;
}

/** A storage channel that holds rows. */
export interface Channel {
  id: number;
  rowCount: number;
  /** Empty for plain bytes. */
  layout: string;
}

/** Each call's request and answer. A refusal is `{ error }` with a status other than 200. */
export interface Calls {
  poll: [Cursor, Frame];
  dictionary: [object, Entry[]];
  read: [{ name: string }, Row[]];
  set: [{ name: string; row?: number; value: string }, null];
  invoke: [{ name: string; value?: string }, { isAcknowledged: boolean }];
  safe: [object, null];
  channels: [object, Channel[]];
  procedures: [object, { name: string; title: string; defaults: Record<string, number | string> }[]];
  run: [{ name: string; options: Record<string, string> }, null];
}
