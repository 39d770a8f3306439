// npm run campaign [-- SCHEDULES CLEAN_FLIGHTS]
import { messageOf } from '../protos/errors';
import { flyClean } from './campaign/clean-flight';
import { flySchedule, randomSchedule } from './campaign/fault-flight';

const CLEAN_FLIGHT_MS = 600_000;

async function main(scheduleCount = 10_000, cleanCount = 1000): Promise<void> {
  const recoveriesS: number[] = [];
  let [faultCount, failureCount, brokenCount, alarmedCount] = [0, 0, 0, 0];
  for (let seed = 1; seed <= scheduleCount; seed++) {
    const schedule = randomSchedule(seed);
    const { violations, recoveryMs, deviceFailures } = await flySchedule(schedule).catch(
      (error: unknown) => ({
        violations: [messageOf(error)],
        recoveryMs: Infinity,
        deviceFailures: 0,
      }),
    );
    faultCount += schedule.faults.length;
    failureCount += deviceFailures;
    recoveriesS.push(recoveryMs / 1000);
    if (violations.length === 0) continue;
    brokenCount++;
    console.log(`${violations.join('; ')}\n  ${JSON.stringify(schedule)}`);
  }
  recoveriesS.sort((a, b) => a - b);
  const [median, worst] = [recoveriesS[scheduleCount >> 1], recoveriesS.at(-1)].map((s) => s?.toFixed(1));
  console.log(
    `${scheduleCount} schedules, ${faultCount} faults, ${failureCount} device failures: ${brokenCount} broke an invariant`,
  );
  console.log(`Full function after the last fault: median ${String(median)} s, worst ${String(worst)} s`);

  for (let seed = 1; seed <= cleanCount; seed++) {
    const [alarm] = await flyClean(seed, CLEAN_FLIGHT_MS);
    if (alarm === undefined) continue;
    alarmedCount++;
    console.log(`Clean flight ${seed}: ${alarm}`);
  }
  console.log(
    `${cleanCount} fault-free flights of ${CLEAN_FLIGHT_MS / 60_000} min: ${alarmedCount} raised an alarm`,
  );
  if (brokenCount + alarmedCount > 0) process.exitCode = 1;
}

void main(...process.argv.slice(2).map(Number));
