import { type ComponentChildren, createContext, type VNode } from 'preact';
import { useContext } from 'preact/hooks';

/** Something to say about one field of a form: a likely mistake, or why the server refused it. */
export interface Remark {
  code?: string;
  path: string;
  message: string;
  isError?: boolean;
}

/** The remarks on the part of a form that is being drawn, with paths from that part. */
export const RemarksHere = createContext<Remark[]>([]);

/** `constraints[` stands for every item of that list. */
function isUnder({ path }: Remark, part: string): boolean {
  return path.startsWith(part) && (part.endsWith('[') || /^([.[]|$)/.test(path.slice(part.length)));
}

export function useRemarks(part: string): Remark[] {
  return useContext(RemarksHere).filter((remark) => isUnder(remark, part));
}

export function Within({ path, children }: { path: string; children: ComponentChildren }): VNode {
  const remarks = useRemarks(path).map((each) => ({ ...each, path: each.path.slice(path.length).replace(/^\./, '') }));
  return <RemarksHere value={remarks}>{children}</RemarksHere>;
}

interface RemarksProps {
  /** The smaller parts that show their own. */
  except?: string[];
  /** A button that fixes it. */
  fixFor?(remark: Remark): ComponentChildren;
}

export function Remarks({ except = [], fixFor }: RemarksProps): VNode[] {
  return useContext(RemarksHere)
    .filter((remark) => !except.some((part) => isUnder(remark, part)))
    .map((remark, index) => (
      <div key={index} class={`banner wide remark ${remark.isError ? 'error' : 'warning'}`} role="status">
        <span>{remark.message}</span>
        {fixFor?.(remark)}
      </div>
    ));
}
