import { createContext, type ComponentChildren, type VNode } from 'preact';
import { useContext, useEffect, useLayoutEffect, useState } from 'preact/hooks';

type Theme = 'light' | 'dark';
const ThemeContext = createContext<Theme>('light');

/** What draws on a canvas has to draw again when this changes. */
export const useTheme = (): Theme => useContext(ThemeContext);

export function useTitle(title: string): void {
  useEffect(() => void (document.title = `${title} · hdmi-lab`), [title]);
}

/** The width of an element, as it changes. */
export function useWidth(): [number, (element: HTMLElement | null) => void] {
  const [element, setElement] = useState<HTMLElement | null>(null);
  const [width, setWidth] = useState(0);
  useEffect(() => {
    if (!element) return;
    const observer = new ResizeObserver(() => requestAnimationFrame(() => setWidth(element.clientWidth)));
    observer.observe(element);
    return () => observer.disconnect();
  }, [element]);
  return [width, setElement];
}

export function Shell({ nav, children }: { nav?: ComponentChildren; children: ComponentChildren }): VNode {
  const [theme, setTheme] = useState<Theme>(matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light');
  useLayoutEffect(() => void (document.documentElement.dataset.theme = theme), [theme]);
  const other = theme === 'dark' ? 'light' : 'dark';
  return (
    <ThemeContext.Provider value={theme}>
      <header class="top">
        <strong class="brand">hdmi-lab</strong>
        <nav>{nav}</nav>
        <button onClick={() => setTheme(other)}>{other === 'dark' ? 'Dark' : 'Light'} theme</button>
      </header>
      <main>{children}</main>
    </ThemeContext.Provider>
  );
}
