import type { Dictionary, DictionaryEntry, Span, ValueSpec } from '../../ops/parameters';
import { numbersIn } from '../../ops/parameters/checks';
import { sizeOf } from '../../ops/parameters/values';
import { buildPacket, HEADER_BYTES } from '../packet';
import { Opcode, u16, u8 } from '../wire';
import { typeOf } from './types';
import { element, type Element, NamedSet } from './xml';

// A form with more boxes than this is of no use to an operator, who sets such a parameter row by row.
const MAX_ROWS_IN_ONE_FORM = 16;

/** Fixed bytes, or an argument. */
type Part = Buffer | { name: string; spec: ValueSpec };

interface CommandForm {
  verb: string;
  opcode: number;
  parts: Part[];
}

const numberIn = (name: string, range: Span): Part => ({ name, spec: { type: 'uint16', range } });

function formsOf(info: DictionaryEntry): CommandForm[] {
  if (info.kind === 'event') return [];
  if (info.kind === 'block')
    return [{ verb: 'Query', opcode: Opcode.query, parts: [numberIn('index', info.indices)] }];
  if (info.kind === 'action') {
    const parts = info.argument ? [{ name: 'argument', spec: info.argument }] : [];
    return [{ verb: 'Invoke', opcode: Opcode.invoke, parts }];
  }
  const forms: CommandForm[] = [{ verb: 'Get', opcode: Opcode.get, parts: [u16(...info.rows)] }];
  if (!info.writable) return forms;
  // Commands carry raw counts, which are not in the engineering unit.
  const spec: ValueSpec = info.conversion ? { ...info, unit: undefined } : info;
  const rows = numbersIn(info.rows);
  if (rows.length <= MAX_ROWS_IN_ONE_FORM && !info.readOnlyRows?.length) {
    const values = rows.map((row) => ({ name: rows.length > 1 ? `row${row}` : 'value', spec }));
    forms.push({ verb: 'Set', opcode: Opcode.set, parts: [u16(...info.rows), ...values] });
  }
  if (rows.length > 1) {
    const row = numberIn('row', info.rows);
    forms.push({ verb: 'SetRow', opcode: Opcode.set, parts: [row, row, { name: 'value', spec }] });
  }
  return forms;
}

function entryOf(part: Part): Element {
  if ('spec' in part) return element('ArgumentRefEntry', { argumentRef: part.name });
  return element('FixedValueEntry', { binaryValue: part.toString('hex'), sizeInBits: 8 * part.length });
}

/** Get, Set, Invoke and Query of everything in the dictionary, unsigned and up to their CRC. */
export function commandMetaData(dictionary: Dictionary): Element {
  const types = new NamedSet('ArgumentTypeSet');
  const commands = new NamedSet('MetaCommandSet');
  for (const info of dictionary) {
    for (const { verb, opcode, parts } of formsOf(info)) {
      const body = [u8(opcode), u16(info.id), ...parts];
      const blank = body.map((part) => ('spec' in part ? new Uint8Array(sizeOf(part.spec)) : part));
      const header = buildPacket('command', 0, blank).subarray(0, HEADER_BYTES);
      const args = [...new Set(parts)].flatMap((part) => {
        if (!('spec' in part)) return [];
        const type = typeOf('Argument', part.spec);
        const argumentTypeRef = types.add(`${info.name}.${part.name}_type`, type, JSON.stringify(type));
        return element('Argument', { name: part.name, argumentTypeRef });
      });
      const entries = element('EntryList', {}, ...[header, ...body].map(entryOf));
      const command = element(
        'MetaCommand',
        { shortDescription: info.description },
        args.length > 0 ? element('ArgumentList', {}, ...args) : undefined,
        element('CommandContainer', { name: `${verb}${info.id}` }, entries),
      );
      commands.add(`${verb}.${info.name}`, command);
    }
  }
  return element('CommandMetaData', {}, types.toElement(), commands.toElement());
}
