import type { Board } from '../../board/board';
import type { CalendarSource } from './on-board-time';

/** The board's real-time clock as a calendar source, if it has one. */
export function rtcCalendar(board: Board): CalendarSource | undefined {
  const [rtc] = board.devices('rtc');
  if (!rtc) return undefined;
  return {
    read: async () => (await rtc.getTime())?.value.getTime() ?? null,
    write: async (unixMs) => {
      if (!(await rtc.setTime(new Date(unixMs)))) throw new Error(`${rtc.name} did not confirm`);
    },
  };
}
