import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Card, Problem } from '../ui/parts';
import { Shell } from '../ui/shell';
import { Capture } from './capture';
import { NEEDS_TOKEN, setToken } from './client';
import { Editor } from './editor';
import { LiveCampaign, LiveRun } from './live';
import { Overview } from './overview';

const PAGES = { '': 'Lab', new: 'New run', capture: 'Analyze a capture' };

function SignIn({ wasRefused, onToken }: { wasRefused: boolean; onToken(token: string): void }): VNode {
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    onToken(String(new FormData(event.currentTarget as HTMLFormElement).get('token')).trim());
  }
  return (
    <Card title="This lab needs its token" hint="the value of HDMI_LAB_TOKEN">
      <form class="bar" onSubmit={submit}>
        <label class="choice">
          Token
          <input name="token" type="password" autocomplete="current-password" pattern="\s*[!-~]+\s*" required />
        </label>
        <button class="primary">Open the lab</button>
      </form>
      {wasRefused && <Problem>The lab refused that token.</Problem>}
    </Card>
  );
}

function pageOf(route: string): VNode {
  if (route.startsWith('run/')) return <LiveRun key={route} id={route.slice('run/'.length)} />;
  if (route.startsWith('campaign/')) return <LiveCampaign key={route} id={route.slice('campaign/'.length)} />;
  return route === 'new' ? <Editor /> : route === 'capture' ? <Capture /> : <Overview />;
}

export function LabConsole(): VNode {
  const [route, setRoute] = useState(location.hash.slice(1));
  const [needsToken, setNeedsToken] = useState(false);
  const [hasTried, setHasTried] = useState(false);
  useEffect(() => {
    addEventListener('hashchange', () => setRoute(location.hash.slice(1)));
    addEventListener(NEEDS_TOKEN, () => setNeedsToken(true));
  }, []);
  function signIn(token: string): void {
    setToken(token);
    setHasTried(true);
    setNeedsToken(false);
  }
  const nav = Object.entries(PAGES).map(([path, name]) => (
    <a key={path} href={`#${path}`} aria-current={path === route ? 'page' : undefined}>
      {name}
    </a>
  ));
  return <Shell nav={nav}>{needsToken ? <SignIn wasRefused={hasTried} onToken={signIn} /> : pageOf(route)}</Shell>;
}
