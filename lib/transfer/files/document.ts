import { tagKey } from '../../model/content.ts';
import { type SetDocument, setDocumentSchema } from '../../model/document.ts';
import { flagSchema, globalScriptSchema, segmentSchema, tagSchema, tagTypeSchema } from '../../model/schemas.ts';
import { checkOneValue, type FlagFile } from './file.ts';
import { detectFormat, wrongFormat } from './formats.ts';
import { lintStrategies } from './lint.ts';
import { Lists } from './lists.ts';
import { childOf, faultAt } from './tree.ts';

/** Reads our own format, for apply and for import, in the server and in the command. */
export function readDocument(file: FlagFile): SetDocument {
  const { tree } = file;
  const format = detectFormat(tree);
  if (format !== 'guidon' || tree.kind !== 'mapping') {
    const mend = 'Start it with that line. Files of other systems go through import.';
    throw format && format !== 'unleash'
      ? wrongFormat(tree.line, format, 'Use import for it.')
      : faultAt(tree.line, `this is not a Guidon flag file, which has "guidon: 1". ${mend}`);
  }
  checkOneValue(file);
  const lists = new Lists(setDocumentSchema, tree, file);
  return {
    guidon: 1,
    features: lists.distinct(
      'features',
      flagSchema,
      ({ name }) => name,
      (flag) => lintStrategies(childOf(flag.tree, 'strategies'), flag.cursor.into('strategies')),
    ),
    segments: lists.distinct('segments', segmentSchema, ({ id }) => String(id)),
    tagTypes: lists.distinct('tagTypes', tagTypeSchema, ({ name }) => name),
    tags: lists.distinct('tags', tagSchema, tagKey),
    scripts: lists.distinct('scripts', globalScriptSchema, ({ id }) => id),
  };
}
