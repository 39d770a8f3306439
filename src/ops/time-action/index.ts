export { packEntry, type ScheduleEntry, unpackEntry } from './entry';
export { addOnBoardTime, type CalendarSource, type OnBoardTime } from './on-board-time';
export { ADCS_TIMEOUT, addTimeAction, MARK_IMAGE_STABLE } from './time-action';
