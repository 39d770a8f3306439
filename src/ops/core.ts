import type { Board } from '../board/board';
import type { Registry } from './parameters';
import type { Storage } from './storage';
import type { Tasks } from './tasks';
import type { OnBoardTime } from './time-action';

/** What the built-in components stand on. */
export interface Core {
  registry: Registry;
  board: Board;
  storage: Storage;
  time: OnBoardTime;
  tasks: Tasks;
}
