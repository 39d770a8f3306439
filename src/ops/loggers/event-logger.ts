import type { Core } from '../core';
import { type Invalid, invalid, type OnBoardEvent } from '../parameters';
import { SEVERITIES } from '../parameters/dictionary';
import { packText, textSpec } from '../text';
import { ChannelLogger } from './logger';

const EVENT_CHANNEL = 70;
const NAME_BYTES = 64;
const TEXT_BYTES = 160;

/** Stores every event, from those of boot on. Gives a way to stop. */
export async function addEventLogger(core: Core): Promise<() => void> {
  const { registry } = core;
  const component = registry.component('core.Events');
  let latest: OnBoardEvent | undefined;
  const ofLatest =
    <T>(part: (event: OnBoardEvent) => T) =>
    (): T | Invalid =>
      latest ? part(latest) : invalid('there has been no event');

  component.parameter('severity', {
    type: 'uint8',
    enumeration: Object.fromEntries(SEVERITIES.map((severity, index) => [severity, index])),
    description: 'How much the latest event matters.',
    get: ofLatest(({ severity }) => SEVERITIES.indexOf(severity)),
  });
  component.parameter('name', {
    ...textSpec(NAME_BYTES),
    description: "The latest event's full name.",
    get: ofLatest(({ source, name }) => packText(`${source}.${name}`, NAME_BYTES)),
  });
  component.parameter('info', {
    type: 'uint32',
    description: "The latest event's detail.",
    get: ofLatest(({ info }) => info),
  });
  component.parameter('text', {
    ...textSpec(TEXT_BYTES),
    description: 'The latest event, in words.',
    get: ofLatest(({ text }) => packText(text, TEXT_BYTES)),
  });

  const logger = await ChannelLogger.add(core, {
    name: 'EventLogger',
    channelId: EVENT_CHANNEL,
    layout: 'events/1',
    parameters: ['severity', 'name', 'info', 'text'].map((name) => `core.Events.${name}`),
    enabled: true,
    maxRows: 10_000,
  });
  const log = (event: OnBoardEvent): void => {
    latest = event;
    logger.log();
  };
  registry.recentEvents().forEach(log);
  return registry.onEvent(log);
}
