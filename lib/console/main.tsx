import { render } from 'preact';
import { App } from './shell/app.tsx';
import { applyTheme } from './shell/theme.ts';
import { hasDrafts } from './writing/drafts.ts';

applyTheme();

addEventListener('beforeunload', (event) => {
  if (hasDrafts()) event.preventDefault();
});

render(<App />, document.body.appendChild(document.createElement('div')));
