// A flight program: the stock on-board functions, and a component of your own. With `flatsat run --sim` running:
//   flatsat image build examples/flight-program.mjs
//   flatsat image upload flight-program.image
//   flatsat procedure EIR-OPS-024 --option image=primary2
import { thermalGuard } from './thermal-guard.mjs';

/** What `Version.version` reads. Raise it for each upload. */
export const version = 1;

/** They start in order, after the built-in ones. */
export const components = [thermalGuard];
