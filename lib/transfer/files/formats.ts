import { type Fields, type FileFault, faultAt, fieldsOf, itemsOf, type Tree } from './tree.ts';

/** The formats that Guidon reads, by some route or by the command. */
export type Format = 'guidon' | 'unleash' | 'flipper' | 'izanami' | 'izanami-scripts';

const NAMES: Record<Format, string> = {
  guidon: "Guidon's flag file",
  unleash: "Unleash's list of features",
  flipper: "Feature Flipper's set",
  izanami: "Izanami's download of features",
  'izanami-scripts': "Izanami's download of global scripts",
};

const READ = 'Guidon reads its own files and those of Unleash, Izanami 1 and Feature Flipper';

/** What the file's first value, or the first item of that, says of the format. Refuses another system's file by name. */
export function detectFormat(tree: Tree): Format | undefined {
  const fields = fieldsOf(tree.kind === 'list' ? tree.items[0] : tree);
  const features = tree.kind === 'mapping' ? fields.get('features')?.value : undefined;
  if (tree.kind === 'mapping' && fields.has('guidon')) return 'guidon';
  if (features) return features.kind === 'mapping' ? 'flipper' : 'unleash';
  if (fields.has('activationStrategy')) return 'izanami';
  if (fields.has('id') && fields.has('source')) return 'izanami-scripts';

  const system = detectOtherSystem(fields);
  if (system) throw otherSystem(tree.line, system);
  if (tree.kind === 'list' && fields.has('name')) return 'unleash';
  return fields.has('id') ? 'izanami' : undefined;
}

/** For a format that Guidon reads, but not here. */
export function wrongFormat(line: number, format: Format, mend: string, code?: FileFault['code']): FileFault {
  return faultAt(line, `this is ${NAMES[format]}. ${mend}`, code);
}

export function otherSystem(line: number, system: string): FileFault {
  return faultAt(line, `this looks like a file of ${system}, which cannot be imported. ${READ}.`, 'unknown_format');
}

function detectOtherSystem(fields: Fields): string | undefined {
  const has = (of: Fields, ...names: string[]): boolean => names.some((name) => of.has(name));
  const flags = fields.get('flags')?.value ?? fields.get('items')?.value;
  const flag = firstEntry(flags);

  if ((fields.has('_type') && fields.has('row')) || (fields.has('name') && has(fields, 'conditions', 'wasmConfig'))) {
    return 'Izanami 2';
  }
  if (has(flag, 'state', 'defaultVariant') || fields.has('$evaluators')) return 'flagd';
  const isLaunchDarkly = (each: Fields): boolean =>
    has(each, 'fallthrough', 'offVariation') || each.get('variations')?.value.kind === 'list';
  if (fields.has('flagValues') || isLaunchDarkly(flag) || isLaunchDarkly(fields)) return 'LaunchDarkly';
  if (flags?.kind === 'list' && (flag.has('key') || fields.has('namespace'))) return 'Flipt';
  if (flags?.kind === 'mapping' && has(fields, 'values', 'version') && !has(flag, 'rules', 'enabled'))
    return 'AWS AppConfig';

  // The rest have their flags by name at the top.
  const first = fieldsOf(fields.values().next().value?.value);
  if (has(first, 'variations', 'defaultRule') || (first.has('true') && first.has('false'))) return 'GO Feature Flag';
  return first.has('enabled') ? 'AWS AppConfig' : undefined;
}

function firstEntry(tree: Tree | undefined): Fields {
  return fieldsOf(itemsOf(tree)[0] ?? fieldsOf(tree).values().next().value?.value);
}
