import { encodeImage } from '../../../src/ops/boot/image-file';

export const OBC = 'platform.obc.OBC';
export const CONTENT = { block: `${OBC}.imageContent` };

/** An image of one module, made without the checks of `flatsat image build`. */
export const imageOf = (version: number, code = '', main = 'main.mjs') =>
  encodeImage({ version, main, files: new Map([[main, Buffer.from(code)]]) });
