import type { Browser, BrowserContextOptions, Locator, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { ROOT_KEY } from '../support/guidon.ts';
import { launchChromium } from './launch.ts';

export async function signIn(page: Page, key = ROOT_KEY) {
  await page.getByLabel('Key', { exact: true }).fill(key);
  await press(page, 'Sign in');
}

/** One browser for a test file. An uncaught error, a policy violation or a request to another origin fails the test. */
export function useChromium(guidon: { url: string }) {
  let browser: Browser;
  const faults: string[] = [];
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser.close());
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    expect(faults.splice(0)).toEqual([]);
  });

  /** A page in a browser profile of its own, signed out. */
  async function visit(url: string, options: BrowserContextOptions = {}) {
    const context = await browser.newContext({ timezoneId: 'Europe/Paris', ...options });
    context.setDefaultTimeout(20_000);
    await context.exposeFunction('reportViolation', (text: string) => faults.push(text));
    await context.addInitScript(() =>
      addEventListener('securitypolicyviolation', (event) => window.reportViolation(event.violatedDirective)),
    );
    context.on('weberror', (error) => faults.push(String(error.error().stack)));
    context.on('request', (request) => {
      if (!request.url().startsWith(guidon.url)) faults.push(`a request to ${request.url()}`);
    });
    const page = await context.newPage();
    await page.goto(url);
    return page;
  }

  /** The console at an address such as `sets/shop/flags`, signed in. */
  async function open(address: string, { key = ROOT_KEY, ...options }: BrowserContextOptions & { key?: string } = {}) {
    const page = await visit(`${guidon.url}/console#/${address}`, options);
    await signIn(page, key);
    await page.locator('.page h1').waitFor();
    return page;
  }

  return { visit, open, faults };
}

export const press = (scope: Page | Locator, name: string) => scope.getByRole('button', { name, exact: true }).click();
export const follow = (scope: Page | Locator, name: string) => scope.getByRole('link', { name, exact: true }).click();
export const field = (scope: Page | Locator, label: string) => scope.getByLabel(label, { exact: true });
export const sees = (scope: Page | Locator, text: string | RegExp) => scope.getByText(text).first().waitFor();

export async function save(page: Page) {
  await press(page, 'Save');
  await page.getByText('Unsaved changes').waitFor({ state: 'detached' });
}

/** Saves a draft that the server warns of. */
export async function saveDespite(page: Page, warning: string | RegExp) {
  await press(page, 'Save');
  await sees(page.getByRole('dialog'), warning);
  await press(page, 'Save anyway');
  await page.getByText('Unsaved changes').waitFor({ state: 'detached' });
}

/** Goes to an address without a reload, and waits until its view has loaded. */
export async function goTo(page: Page, address: string) {
  await page.evaluate(async (hash) => {
    location.hash = hash;
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
  }, `#/${address}`);
  await page.waitForFunction(() => document.querySelector('.page h1') && !document.querySelector('.loading'));
}
