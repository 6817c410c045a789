import { clip } from '../refusal.ts';
import { framed, MARK } from './frame.ts';
import { type Html, html } from './html.ts';
import type { Feature, Listing } from './listing.ts';

const DESCRIPTION_SHOWN = 600;
/** Fewer features than this are quicker to read than to search. */
const SEARCH_FROM = 20;

export interface View {
  listing: Listing;
  search?: string;
  /** The user who was looked up, and which of the page's features they have. */
  user?: { id: string; has: ReadonlySet<string> };
  expiresAt?: string;
}

export function featuresPage(view: View): string {
  const { listing, user, expiresAt } = view;
  const { total, features } = listing;
  const lead = total === 1 ? '1 feature is' : `${total === 0 ? 'No' : count(total)} features are`;
  const body = html`<main>
${MARK}
<h1>What’s live</h1>
<p>${lead} on${total > 0 && ', for everyone or for some users'}.</p>
${total > 0 ? [form(view), result(view)] : html`<p class="empty">Features will appear here as they are released.</p>`}
${features.length > 0 && html`<ul>${features.map((feature) => row(feature, user))}</ul>`}
${total > 0 && features.length === 0 && html`<p class="empty">No feature matches that search.</p>`}
${listing.pages > 1 && pager(view)}
</main>
<footer>
${user && 'A look-up knows only the ID, so rules about a device, plan or place may give this user more or less. '}
This is a read-only view${expiresAt && `, shared until ${timeText(expiresAt)}`}.
</footer>`;
  return framed('What’s live', body);
}

/** With no `action` it comes back to this URL, whatever the stage, base path or closing slash. */
function form({ listing, search, user }: View): Html {
  const searchBox = html`<label>Find a feature<input type="search" name="q" value="${search}" maxlength="200" placeholder="Name or description"></label>`;
  return html`<form role="search">
${(listing.total >= SEARCH_FROM || search !== undefined) && searchBox}
<label>See what one user has<input name="user_id" value="${user?.id}" maxlength="1000" placeholder="User ID" autocapitalize="none" autocomplete="off" spellcheck="false"></label>
<button>Look up</button>
</form>`;
}

function result({ listing: { features, found, pages }, search, user }: View): Html | false {
  if (!user && search === undefined) return false;
  const matches = search !== undefined && `${count(found)} ${found === 1 ? 'feature matches' : 'features match'}. `;
  const scope = pages > 1 ? 'on this page' : 'below';
  const has =
    user &&
    features.length > 0 &&
    html`<b><bdi>${clip(user.id, 100)}</bdi></b> has ${user.has.size} of the ${features.length} ${scope}.`;
  return html`<p class="result"><span>${matches}${has}</span><a href="?">Clear</a></p>`;
}

function row(feature: Feature, user: View['user']): Html {
  const { name, description } = feature.flag.definition;
  const verdict = user?.has.has(name)
    ? html`<span class="verdict on">On for this user</span>`
    : html`<span class="verdict">Off for this user</span>`;
  return html`
<li><div><h2><bdi>${name}</bdi></h2> ${user && verdict}
${description !== '' && html`<p class="about" dir="auto">${clip(description, DESCRIPTION_SHOWN)}</p>`}</div>
${reach(feature)}</li>`;
}

/** The bar is SVG because the policy allows no `style` attribute. Its dotted part is where rules may add users. */
function reach({ share, targeted, pinned, followsPin }: Feature): Html {
  const isEveryone = share === 100;
  if (pinned || followsPin) {
    const state = isEveryone ? 'On' : `On for ${share > 0 ? `${share}% of` : 'selected'} users`;
    return html`<div class="reach"><b>${state} in this preview</b><small>Real users may not have it</small></div>`;
  }
  const label =
    share === 0 ? html`<b>Selected users</b>` : isEveryone ? html`<b>Everyone</b>` : html`<b>${share}%</b> of users`;
  const dots = targeted && html`<line x1="${share}%" x2="100%" y1="3" y2="3"/>`;
  const bar = html`<svg aria-hidden="true" class="${isEveryone && 'full'}">${dots}<rect width="${share}%" height="6"/></svg>`;
  return html`<div class="reach">${label}${bar}${targeted && share > 0 && html`<small>and selected others</small>`}</div>`;
}

function pager({ listing: { page, pages }, search, user }: View): Html {
  const link = (to: number, rel: string, text: string): Html => {
    const query = new URLSearchParams({
      ...(search && { q: search }),
      ...(user && { user_id: user.id }),
      page: `${to}`,
    });
    return html`<a rel="${rel}" href="?${query.toString()}">${text}</a>`;
  };
  const [previous, next] = [
    page > 1 && link(page - 1, 'prev', '← Previous'),
    page < pages && link(page + 1, 'next', 'Next →'),
  ];
  return html`<nav aria-label="Pages">${previous}<span>Page ${page} of ${pages}</span>${next}</nav>`;
}

function count(number: number): string {
  return number.toLocaleString('en');
}

/** In UTC, since without a script the reader's zone is unknown. */
function timeText(instant: string): string {
  const format = { dateStyle: 'long', timeStyle: 'short', timeZone: 'UTC' } as const;
  return `${new Date(instant).toLocaleString('en-GB', format)} UTC`;
}
