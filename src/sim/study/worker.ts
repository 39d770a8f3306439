// A Monte Carlo worker thread: it flies each plan that it is sent, and replies with the result.
import { parentPort } from 'node:worker_threads';
import { flyDetumble, type FlightPlan } from './flight';

// A rejection is left unhandled on purpose: it reaches the main thread as the worker's `error` event.
parentPort?.on('message', (plan: FlightPlan) => {
  void flyDetumble(plan).then((result) => parentPort?.postMessage(result));
});
