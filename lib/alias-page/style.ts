export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f6f5f1; --card: #fff; --ink: #1b2230; --soft: #5a6272; --line: #e3e1da; --edge: #8a909c;
  --accent: #1f56c4; --on-accent: #fff; --track: #e9e8e3; --full: #177245; --wash: #e2f3e9; --flag: #d4452f;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #11141a; --card: #1a1e27; --ink: #e9ebf0; --soft: #a0a8b8; --line: #2b313d; --edge: #6b7485;
    --accent: #86adff; --on-accent: #11141a; --track: #2d3441; --full: #62d397; --wash: #173526; --flag: #f0705a;
  }
}
* { box-sizing: border-box; margin: 0; }
body {
  max-width: 48rem; margin: 0 auto; padding: clamp(1.75rem, 7vw, 4rem) 1.125rem 2.5rem;
  background: var(--page); color: var(--ink); overflow-wrap: anywhere;
  font: 1rem/1.5 system-ui, -apple-system, "Segoe UI", Roboto, sans-serif;
}
a { color: var(--accent); text-underline-offset: .2em; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
h1 { font-size: clamp(1.6rem, 6vw, 2.1rem); line-height: 1.2; letter-spacing: -.02em; }
h1 + p { margin-top: .4rem; color: var(--soft); font-size: 1.05rem; }
.mark { display: block; width: 2.25rem; height: 2.25rem; margin-bottom: .9rem; fill: var(--flag); }
.mark .pole { fill: var(--ink); }
form { display: flex; flex-wrap: wrap; align-items: end; gap: .6rem; margin: 1.75rem 0 1.25rem; }
label { flex: 1 1 11rem; min-width: 0; font-size: .875rem; font-weight: 600; }
input, button { height: 2.75rem; border-radius: .55rem; font: inherit; font-size: 1rem; }
input {
  display: block; width: 100%; margin-top: .3rem; padding: 0 .8rem; font-weight: 400;
  border: 1px solid var(--edge); background: var(--card); color: inherit;
}
::placeholder { color: var(--soft); opacity: 1; }
button { padding: 0 1.2rem; border: 0; background: var(--accent); color: var(--on-accent); font-weight: 600; cursor: pointer; }
.result { display: flex; justify-content: space-between; gap: 1rem; margin-bottom: 1rem; }
.result a { flex: none; }
ul, .empty { padding: 0; list-style: none; background: var(--card); border: 1px solid var(--line); border-radius: .85rem; }
.empty { margin-top: 1.25rem; padding: 2.5rem 1.25rem; text-align: center; color: var(--soft); }
li { display: grid; grid-template-columns: minmax(0, 1fr) 11.5rem; gap: .7rem 2rem; align-items: start; padding: 1.1rem 1.3rem; }
li + li { border-top: 1px solid var(--line); }
h2 { display: inline; margin-right: .5rem; font-size: 1.05rem; font-weight: 650; }
.about { margin-top: .15rem; color: var(--soft); font-size: .95rem; white-space: pre-line; }
.verdict {
  display: inline-block; padding: .05rem .6rem; border-radius: 1rem; vertical-align: .08em;
  background: var(--track); color: var(--soft); font-size: .8rem; font-weight: 600;
}
.verdict.on { background: var(--wash); color: var(--full); }
.reach { padding-top: .1rem; font-size: .9rem; color: var(--soft); font-variant-numeric: tabular-nums; }
.reach b { color: var(--ink); font-weight: 650; }
.reach svg { display: block; width: 100%; height: 6px; margin-top: .35rem; border-radius: 3px; background: var(--track); fill: var(--accent); }
.reach .full { fill: var(--full); }
.reach line { stroke: var(--accent); stroke-width: 6; stroke-dasharray: 3 5; opacity: .45; }
.reach small { display: block; margin-top: .3rem; font-size: .8rem; }
nav { display: grid; grid-template-columns: 1fr auto 1fr; align-items: center; margin-top: .75rem; color: var(--soft); }
nav a { padding: .6rem .25rem; }
nav span { grid-column: 2; }
nav [rel=next] { text-align: right; }
footer { margin-top: 1.5rem; color: var(--soft); font-size: .85rem; }
.notice { max-width: 27rem; margin: 14vh auto 0; text-align: center; text-wrap: balance; }
.notice .mark { width: 3.25rem; height: 3.25rem; margin: 0 auto 1.25rem; fill: var(--edge); }
.notice h1 + p { margin-top: .75rem; }
@media (max-width: 34rem) { li { grid-template-columns: minmax(0, 1fr); padding: 1rem; } }
`;
