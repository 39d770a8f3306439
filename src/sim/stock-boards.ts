import { readdirSync, readFileSync } from 'node:fs';
import { parseBoardText } from '../board/board-file';
import type { BoardConfig } from '../board/config';
import { packageFile } from '../package-info';

export function stockBoardNames(): string[] {
  return readdirSync(packageFile('boards')).map((file) => file.replace(/\.yaml$/, ''));
}

/** A board that ships with the package, such as `2u` or `1u`. Each call gives a copy that is yours to change. */
export function stockBoard(name: string): BoardConfig {
  const names = stockBoardNames();
  if (!names.includes(name.toLowerCase())) {
    throw new TypeError(`No stock board is named ${name}; expected one of ${names.join(', ')}`);
  }
  const file = packageFile('boards', `${name.toLowerCase()}.yaml`);
  return parseBoardText(readFileSync(file, 'utf8'), file);
}
