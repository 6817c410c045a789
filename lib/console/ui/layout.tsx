import type { ComponentChildren, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Load } from '../state/use-load.ts';
import { Button } from './button.tsx';
import { Pennant } from './icon.tsx';
import { fromNow, moment } from './wording.ts';

interface PartProps {
  title: string;
  /** A line under the title. */
  about?: ComponentChildren;
  actions?: ComponentChildren;
  children?: ComponentChildren;
}

export function Page({
  title,
  about,
  actions,
  back,
  children,
}: PartProps & { back?: [link: string, text: string] }): VNode {
  useEffect(() => {
    document.title = `${title} · Guidon`;
  }, [title]);
  return (
    <div class="page">
      <header class="heading">
        <div>
          {back && (
            <a class="back" href={back[0]}>
              ← {back[1]}
            </a>
          )}
          <h1>{title}</h1>
          {about && <p>{about}</p>}
        </div>
        {actions && <div class="actions">{actions}</div>}
      </header>
      {children}
    </div>
  );
}

export function Card({ title, about, actions, children }: PartProps): VNode {
  return (
    <section class="card stack" aria-label={title}>
      <header class="heading">
        <div>
          <h2>{title}</h2>
          {about && <p>{about}</p>}
        </div>
        {actions && <div class="actions">{actions}</div>}
      </header>
      {children}
    </section>
  );
}

export function Empty({ title, about, actions }: PartProps): VNode {
  return (
    <div class="empty">
      <Pennant />
      <h2>{title}</h2>
      {about && <p>{about}</p>}
      {actions}
    </div>
  );
}

export function Loaded<T>({
  load,
  children,
}: {
  load: Load<T>;
  children(value: T): ComponentChildren;
}): ComponentChildren {
  if (load.error !== undefined) {
    return (
      <div class="banner error" role="alert">
        <span>{load.error}</span>
        <Button onClick={load.reload}>Try again</Button>
      </div>
    );
  }
  if (load.value !== undefined) return children(load.value);
  return (
    <div class="loading" role="status">
      <Pennant />
      Loading…
    </div>
  );
}

export type MarkTone = 'plain' | 'good' | 'warning' | 'bad' | 'note';

export function Mark({
  tone = 'plain',
  title,
  children,
}: {
  tone?: MarkTone;
  title?: string;
  children: ComponentChildren;
}): VNode {
  return (
    <span class={`mark ${tone}`} title={title}>
      {children}
    </span>
  );
}

export function When({ time }: { time: string }): VNode {
  return (
    <time dateTime={time} title={moment(time)}>
      {fromNow(time)}
    </time>
  );
}
