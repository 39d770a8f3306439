/** The images, in the order of the manual's rows. */
export const IMAGE_NAMES = ['failsafe', 'primary1', 'primary2'] as const;

/** The row of the installed package. */
export const FAILSAFE = 0;

/** The rows of the two slots. */
export const PRIMARIES = [1, 2] as const;

/** The component that holds the boot parameters. */
export const OBC = 'platform.obc.OBC';

/** The action that restarts the flight software. It is never acknowledged. */
export const RESET = `${OBC}.reset`;

/** The block parameter that an image is uplinked to, with its row as the index. */
export const IMAGE_CONTENT = `${OBC}.imageContent`;

/** The name of the image in a row. */
export const imageName = (row: number): string => IMAGE_NAMES[row] ?? `image ${row}`;

/** The row of an image that is given by name or by number, if there is one. */
export function imageRow(text: string): number | undefined {
  const plain = text.replace(/[\s_-]/g, '').toLowerCase();
  const row = IMAGE_NAMES.findIndex((name, each) => plain === name || plain === String(each));
  return row < 0 ? undefined : row;
}
