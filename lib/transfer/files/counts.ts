import { entityTooLarge, LEAST_BYTES, MOST_FLAG_BYTES, TEXT_BYTES, VALUE_BYTES } from '../../model/least-size.ts';
import { formatBytes, LIMITS } from '../../model/limits.ts';
import { Refusal } from '../../refusal.ts';
import { childOf, countValues, type Fields, FileFault, fieldsOf, itemsOf, lineAt, type Tree, textOf } from './tree.ts';

/** Refuses a file of Guidon's or Unleash's that cannot fit in any set. */
export function checkCounts(file: Fields): void {
  const features = file.get('features')?.value;
  if (features) checkFlagCount(itemsOf(features).length, features.line);

  let total = 0;
  const byFlag = new Map<string, number>();
  for (const [list, { value }] of file) {
    // At the top of Unleash's files, these are the definitions of strategies, which are not read.
    if (!LEAST_BYTES.has(list) || list === 'strategies') continue;
    for (const item of itemsOf(value)) {
      const fields = fieldsOf(item);
      const bytes = weighItem(list, fields);
      total += bytes;
      if (total > LIMITS.setBytes) {
        const message = `The file's set is past the limit of ${formatBytes(LIMITS.setBytes)}. Split it between sets.`;
        throw new FileFault(item.line, new Refusal(413, 'set_size_limit', message));
      }
      if (list === 'segments' && bytes > LIMITS.segmentBytes) {
        throw new FileFault(item.line, entityTooLarge('segment', textOf(fields, 'name') || textOf(fields, 'id')));
      }
      const name = textOf(fields, list === 'features' ? 'name' : 'featureName');
      if (!name) continue;
      const key = `${textOf(fields, 'environment')}/${name}`;
      const sum = bytes + (byFlag.get(key) ?? 0);
      byFlag.set(key, sum);
      if (sum > MOST_FLAG_BYTES) throw new FileFault(item.line, entityTooLarge('flag', name));
    }
  }
}

export function checkFlagCount(count: number, line: number): void {
  if (count <= LIMITS.setFlags) return;
  const message = `The file has ${count} flags, past a set's limit of ${LIMITS.setFlags}. Split it between sets.`;
  throw new FileFault(line, new Refusal(413, 'set_flags_limit', message));
}

/** Parsing YAML is slow, so a list of flags in the usual layout is first counted by its dashes. */
export function checkYamlFlagCount(text: string): void {
  const start = /^features:[ \t]*\n+( *)- /m.exec(text);
  if (!start) return;
  const rest = text.slice(start.index + 'features:'.length);
  const list = rest.slice(0, /\n(?:[^\s#-]|---)/.exec(rest)?.index);
  checkFlagCount(list.split(`\n${start[1]}- `).length - 1, lineAt(text, start.index));
}

/** Refuses one of Izanami's objects that holds more values than a flag or a script can. */
export function checkValueCount(kind: 'flag' | 'script', tree: Tree): void {
  if (VALUE_BYTES * countValues(tree) <= LIMITS[`${kind}Bytes`]) return;
  throw new FileFault(tree.line, entityTooLarge(kind, textOf(fieldsOf(tree), 'id')));
}

function weighItem(list: string, fields: Fields): number {
  // It is never stored: reading stops at it.
  if (fields.size === 0) return 0;
  const isStrategy = list === 'strategies' || list === 'featureStrategies';
  return isStrategy && mayBeRampStep(fields)
    ? (LEAST_BYTES.get('steps') ?? 0)
    : (LEAST_BYTES.get(list) ?? 0) + weighFields(fields);
}

function weighFields(fields: Fields): number {
  let bytes = 0;
  for (const [name, { value }] of fields) {
    if (name === 'parameters') bytes += VALUE_BYTES * countValues(value);
    else if (name === 'values') bytes += TEXT_BYTES * (countValues(value) - 1);
    else if (name === 'ramp') bytes += weighFields(fieldsOf(value));
    else if (LEAST_BYTES.has(name)) {
      for (const item of itemsOf(value)) bytes += item.kind === 'mapping' ? weighItem(name, item.fields) : VALUE_BYTES;
    }
  }
  return bytes;
}

/** In a ramp's long form each step repeats its rollout, which is stored once. */
function mayBeRampStep(strategy: Fields): boolean {
  const constraints = itemsOf(strategy.get('constraints')?.value);
  const name = childOf(constraints.at(-1), 'contextName');
  return name?.kind === 'scalar' && name.text === 'currentTime';
}
