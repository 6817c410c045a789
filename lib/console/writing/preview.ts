import { isNote } from '../../codes/transfer.ts';
import type { Plan, ShownFinding, ShownImpact } from '../../editing/plan-schema.ts';
import type { SetDocument } from '../../model/document.ts';
import { Failure } from '../api/request.ts';
import type { SetStore } from '../state/set-store.ts';

export type Entities = Partial<Pick<SetDocument, 'features' | 'segments' | 'scripts'>>;

/**
 * What it would do to store these, for the routes that have no dry run of their own. If they are not valid it gives
 * nothing, and leaves the refusal to that route, which names the field as the form does.
 */
export async function previewEntities(
  store: SetStore,
  entities: Entities,
  revision?: number,
): Promise<ShownImpact | undefined> {
  // The admin API numbers tags, and a document does not.
  const features = entities.features?.map((flag) => ({
    ...flag,
    tags: flag.tags.map(({ type, value }) => ({ type, value })),
  }));
  try {
    const plan = await store.post<Plan>('/api/admin/apply?dryRun=true', { guidon: 1, ...entities, features }, revision);
    const findings = plan.findings.filter((finding) => !isAboutTheFile(finding));
    const warnings = [...findings.map(({ message }) => message), ...plan.warnings.slice(plan.findings.length)];
    return { ...plan, findings, warnings };
  } catch (error) {
    if (error instanceof Failure && error.status === 400) return undefined;
    throw error;
  }
}

function isAboutTheFile(finding: ShownFinding): boolean {
  return isNote(finding) || ['blank_field', 'field_left_out', 'misspelt_field'].includes(finding.code);
}
