import { part } from './dom.js';

const STEPS: Partial<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1 };

/** Makes the tabs work, by pointer and by the arrow keys. */
export function createTabs(onChange: () => void): void {
  const tabs = [...document.querySelectorAll<HTMLElement>('[role=tab]')];
  const select = (chosen: HTMLElement | undefined): void => {
    for (const tab of tabs) {
      tab.ariaSelected = String(tab === chosen);
      tab.tabIndex = tab === chosen ? 0 : -1;
      part(tab.getAttribute('aria-controls') ?? '').hidden = tab !== chosen;
    }
  };
  tabs.forEach((tab, index) => {
    tab.addEventListener('click', () => {
      select(tab);
      onChange();
    });
    tab.addEventListener('keydown', ({ key }) => {
      const step = STEPS[key];
      const next = step === undefined ? undefined : tabs.at((index + step) % tabs.length);
      next?.focus();
      next?.click();
    });
  });
  select(tabs[0]);
}
