import type { Conversion, ValueSpec } from '../../ops/parameters';
import { isFloat, sizeOf } from '../../ops/parameters/values';
import { element, type Element } from './xml';

function calibrator({ scale, offset = 0 }: Conversion): Element {
  const terms = [offset, scale].map((coefficient, exponent) => element('Term', { coefficient, exponent }));
  return element('DefaultCalibrator', {}, element('PolynomialCalibrator', {}, ...terms));
}

/** The XTCE type of a value. `bitCount` is for the header's fields, which are not whole bytes. */
export function typeOf(
  role: 'Parameter' | 'Argument',
  spec: ValueSpec,
  { conversion, bitCount = 8 * sizeOf(spec) }: { conversion?: Conversion; bitCount?: number } = {},
): Element {
  const units = element('UnitSet', {}, spec.unit === undefined ? undefined : element('Unit', {}, spec.unit));
  if (spec.type === 'bytes') {
    const size = element('SizeInBits', {}, element('FixedValue', {}, String(bitCount)));
    return element(`Binary${role}Type`, {}, units, element('BinaryDataEncoding', {}, size));
  }
  const signed = spec.type.startsWith('int');
  const encoding = element(
    isFloat(spec.type) ? 'FloatDataEncoding' : 'IntegerDataEncoding',
    {
      sizeInBits: bitCount,
      encoding: isFloat(spec.type) ? 'IEEE754_1985' : signed ? 'twosComplement' : 'unsigned',
    },
    conversion && calibrator(conversion),
  );
  const [minInclusive, maxInclusive] = spec.range ?? (spec.type === 'flag' ? [0, 1] : []);
  const range =
    role === 'Argument' && minInclusive !== undefined
      ? element('ValidRangeSet', {}, element('ValidRange', { minInclusive, maxInclusive }))
      : undefined;
  if (conversion ?? isFloat(spec.type))
    return element(`Float${role}Type`, { sizeInBits: 64 }, units, encoding, range);
  if (!spec.enumeration || spec.range)
    return element(`Integer${role}Type`, { signed }, units, encoding, range);
  const labels = Object.entries(spec.enumeration).map(([label, value]) =>
    element('Enumeration', { value, label }),
  );
  return element(`Enumerated${role}Type`, {}, units, encoding, element('EnumerationList', {}, ...labels));
}
