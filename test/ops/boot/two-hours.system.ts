import { boot } from '../craft';
import { OBC } from './images';

test('the TimeAction marks the running image stable after two hours', async () => {
  const { ops, advance } = await boot();
  await advance(7_199_000);
  expect(await ops.get(`${OBC}.nextBootImage`)).toBe(0);
  await advance(2000);
  expect(await ops.get(`${OBC}.nextBootImage`)).toBe(1);
});
