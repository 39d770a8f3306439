import { downlinkLog } from '../../../src/ops';
import { boot } from '../craft';

export const at = (name: string) => `payload.WBC.${name}`;

/** A craft that has just entered WBC mode with these settings. */
export async function running(settings = {}, options = {}) {
  const craft = await boot(options);
  await craft.ops.set('cdh.logging.WBCLogger.enabled', 1);
  for (const [name, value] of Object.entries(settings)) await craft.ops.set(at(name), value as number);
  await craft.go('WBC');
  const logged = async (name: string, row?: number) =>
    (await downlinkLog(craft.ops, 78)).column(at(name), row);
  return { ...craft, logged, item: (name: string) => craft.values(at(name)) };
}
