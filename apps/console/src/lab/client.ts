import { useEffect, useState } from 'preact/hooks';

const TOKEN_KEY = 'hdmi-lab-token';
const POLL_MS = 1000;
/** Sent to the window when the lab asks for its token. */
export const NEEDS_TOKEN = 'hdmi-lab-needs-token';

/** Kept for this tab only. */
export function setToken(token: string): void {
  sessionStorage.setItem(TOKEN_KEY, token);
}

/** Asks the controller; with a body, as a POST. Rejects with its words. */
export async function ask<Answer>(path: string, body?: BodyInit): Promise<Answer> {
  const headers = { authorization: `Bearer ${sessionStorage.getItem(TOKEN_KEY) ?? ''}` };
  const response = await fetch(`api/${path}`, { method: body === undefined ? 'GET' : 'POST', headers, body }).catch(
    () => {
      throw new Error('The controller does not answer. Is the lab still up?');
    },
  );
  if (response.status === 401) dispatchEvent(new Event(NEEDS_TOKEN));
  const answer = (await response.json().catch(() => ({}))) as Answer & { error?: string };
  if (!response.ok) throw new Error(answer.error ?? `The controller answered ${response.status}.`);
  return answer;
}

/** Keeps asking until `isFinal` says that the answer will not change. */
export function useLive<Answer>(
  path: string,
  isFinal?: (answer: Answer) => boolean,
): { answer?: Answer; problem?: string } {
  const [state, setState] = useState<{ answer?: Answer; problem?: string }>({});
  useEffect(() => {
    let isWanted = true;
    void (async () => {
      while (isWanted) {
        const next = await ask<Answer>(path).then(
          (answer) => ({ answer, problem: undefined }),
          (error: Error) => ({ problem: error.message }),
        );
        if (isWanted) setState((before) => ({ ...before, ...next }));
        if ('answer' in next && isFinal?.(next.answer)) return;
        await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      }
    })();
    return () => void (isWanted = false);
  }, [path]);
  return state;
}
