import { type Command, InvalidArgumentError, Option } from 'commander';
import { messageOf } from '../../../protos/errors';
import type { Mat3, Vec3 } from '../../../protos/reading';
import {
  type Correction,
  inferScale,
  isEarthLike,
  looksLikeCounts,
  parseAxes,
  toBoardFrame,
} from '../../adcs/calibration/board-frame';
import { type ColumnChoice, deviceOf } from '../../adcs/calibration/columns';
import { type FieldLog, parseFieldLog } from '../../adcs/calibration/field-log';
import { fitIron, type IronFit } from '../../adcs/calibration/fit';
import { diagonal } from '../../math/matrix';
import { decodeText, readUserFile } from '../../text-file';
import { formatTable, printable } from '../table';
import { examples, numberBetween } from '../usage';

interface Options extends ColumnChoice {
  scale?: number;
  axes?: Mat3;
  json?: boolean;
}

const MAX_FILE_BYTES = 400 * 2 ** 20;

function threeColumns(text: string): string[] {
  const names = text.split(',').map((name) => name.trim());
  if (names.length === 3 && new Set(names).size === 3 && !names.includes('') && !names.includes('0'))
    return names;
  throw new InvalidArgumentError('Expected three different names, or numbers from 1, such as 2,3,4.');
}

function signedAxes(text: string): Mat3 {
  const axes = parseAxes(text);
  if (axes) return axes;
  throw new InvalidArgumentError('Expected x, y and z once each, with any signs, such as -x,y,z.');
}

async function fitFile(file: string, choice: ColumnChoice): Promise<{ log: FieldLog; fit: IronFit }> {
  const text = decodeText(await readUserFile(file, MAX_FILE_BYTES));
  try {
    const log = parseFieldLog(text, choice);
    return { log, fit: fitIron(log.readings) };
  } catch (error) {
    throw new Error(printable(`${file}: ${messageOf(error)}`), { cause: error });
  }
}

const significant = (value: number): number => Number(value.toPrecision(4));

function notesOn(log: FieldLog, fit: IronFit, scale: number | undefined, { axes }: Options): string[] {
  const notes = [...fit.warnings];
  if (scale === undefined) {
    notes.push(
      `The numbers ${looksLikeCounts(log) ? 'look like counts' : 'do not look like µT'}: the field comes to ` +
        `${significant(fit.fieldStrength)}, and Earth's is 22 to 67 µT. A board file needs µT, so give --scale, the µT in one ` +
        'unit: 0.15 for a LIS2MDL, 0.014616 for a LIS3MDL at 4 gauss, 100 for gauss, 1 for µT.',
    );
  } else if (!isEarthLike(fit.fieldStrength * scale)) {
    const strength = significant(fit.fieldStrength * scale);
    notes.push(
      `The field comes to ${strength} µT, and Earth's is 22 to 67 µT. Check the unit, or set --scale.`,
    );
  }
  if (!axes && deviceOf(log.columns[0] ?? '') === undefined) {
    notes.push(
      "The log is taken to be in the body frame. If it is in the chip's own axes, give the board file's axes " +
        "with --axes (a LIS2MDL's default is -x,y,z).",
    );
  }
  return notes;
}

function formatSummary(log: FieldLog, fit: IronFit, scale: number | undefined): string {
  const skipped = `${log.skippedLines} without a reading, the first at line ${log.firstSkippedLine ?? 0}`;
  const strength = significant(fit.fieldStrength * (scale ?? 1));
  return formatTable([
    ['Columns', log.columns.join(', ')],
    ['Readings', `${log.readings.length}, of which ${fit.outliers} left out as outliers`],
    ...(log.skippedLines > 0 ? [['Lines skipped', skipped]] : []),
    ['Coverage', `${fit.coveragePercent.toFixed(0)}% of directions`],
    ['Field', `${strength} ${scale === undefined ? "in the file's units" : 'µT'}`],
    [
      'Scatter',
      `${fit.scatterBeforePercent.toFixed(2)}% before, ${fit.scatterAfterPercent.toFixed(2)}% after`,
    ],
  ]);
}

function formatBlock({ offset, matrix }: Correction, isInMicrotesla: boolean): string {
  const list = (vector: Vec3, round: (value: number) => string): string =>
    `[${vector.map((value) => Number(round(value))).join(', ')}]`;
  return [
    isInMicrotesla
      ? "# Paste under the magnetometer's entry in the board file."
      : "# In the file's own units. Run again with --scale before pasting this into a board file.",
    'calibration:',
    `  offset: ${list(offset, (value) => (isInMicrotesla ? value.toFixed(3) : value.toPrecision(7)))}`,
    '  matrix:',
    ...matrix.map((row) => `    - ${list(row, (value) => value.toFixed(5))}`),
  ].join('\n');
}

async function calibrate(file: string, options: Options): Promise<void> {
  const { log, fit } = await fitFile(file, options);
  const scale = options.scale ?? inferScale(log, fit);
  const correction = toBoardFrame(fit, scale ?? 1, options.axes ?? diagonal([1, 1, 1]));
  const warnings = notesOn(log, fit, scale, options);
  const data = {
    ...fit,
    columns: log.columns,
    readings: log.readings.length,
    skippedLines: log.skippedLines,
    microteslaPerUnit: scale ?? null,
    calibration: scale === undefined ? null : correction,
    warnings,
  };
  console.log(
    options.json
      ? JSON.stringify(data)
      : `${formatSummary(log, fit, scale)}\n\n${formatBlock(correction, scale !== undefined)}`,
  );
  for (const warning of warnings) console.error(`Note: ${warning}`);
}

/** `flatsat calibrate FILE`. */
export function define(command: Command): void {
  command
    .description("Fit a magnetometer's hard and soft iron to a log, and print the block for the board file.")
    .argument('<file>', 'a log made while turning the craft every way: CSV, plain columns or JSON Lines')
    .addOption(
      new Option('--device <name>', 'which magnetometer, if the log has several').conflicts('columns'),
    )
    .option('--columns <x,y,z>', "the field's columns, by name or by number from 1", threeColumns)
    .option(
      '--scale <uT>',
      'µT in one unit of the log, such as 0.15 for LIS2MDL counts',
      numberBetween(1e-9, 1e9),
    )
    .option(
      '--axes <x,y,z>',
      "for a log in the chip's own axes: the board file's axes, such as -x,y,z",
      signedAxes,
    )
    .option('--json', "print JSON; calibrated = matrix · (raw − offset), in the log's units and axes")
    .addHelpText(
      'after',
      examples(
        'flatsat calibrate turning.csv',
        'flatsat calibrate counts.txt --columns 2,3,4 --scale 0.15 --axes -x,y,z',
      ),
    )
    .action(calibrate);
}
