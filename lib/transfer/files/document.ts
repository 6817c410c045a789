import { type SetDocument, setDocumentSchema } from '../../model/document.ts';
import { type Reading, readAs } from './coerce.ts';
import { childOf, faultAt, type Tree } from './tree.ts';

/** Reads our own format. */
export function documentIn(tree: Tree, reading: Reading): SetDocument {
  if (tree.kind !== 'mapping' || !childOf(tree, 'guidon')) {
    const mend = 'Start it with that line. Files of other systems go through import.';
    throw faultAt(tree.line, `this is not a Guidon flag file, which has "guidon: 1". ${mend}`);
  }
  const fields = new Map([...tree.fields].filter(([name]) => name !== '$schema'));
  return readAs(setDocumentSchema, { ...tree, fields }, reading);
}
