import { type Flaw, flagFlaws, segmentFlaws } from '../editing/rule-findings.ts';
import type { Subject } from '../finding.ts';
import { emptySet, liveFlags } from '../model/content.ts';
import type { SetDocument } from '../model/document.ts';
import type { Session } from './session.ts';

/** What a write would say of each live flag and each segment, were it new. */
export async function storedFlaws({ api }: Session): Promise<(Flaw & { subject: Subject })[]> {
  const request = { query: { ramps: 'short' }, expect: 'features' };
  const { features, segments, scripts } = await api.send<SetDocument>('GET', '/api/admin/state/export', request);
  const content = {
    ...emptySet(),
    flags: new Map(features.map((flag) => [flag.name, flag])),
    segments: new Map(segments.map((segment) => [String(segment.id), segment])),
    scripts: new Map(scripts.map((script) => [script.id, script])),
  };
  const about = (kind: Subject['kind'], name: string): { subject: Subject } => ({ subject: { kind, name } });
  return [
    ...liveFlags(content).flatMap((flag) =>
      flagFlaws(flag, content).map((flaw) => ({ ...flaw, ...about('flag', flag.name) })),
    ),
    ...segments.flatMap((segment) =>
      segmentFlaws(segment, content).map((flaw) => ({ ...flaw, ...about('segment', segment.name) })),
    ),
  ];
}
