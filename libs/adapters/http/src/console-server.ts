import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';
import type { Farm } from '@hdmi-lab/dispatch';
import type { Access } from '@hdmi-lab/grpc';
import { textSetting } from '@hdmi-lab/settings';
import type { Lab } from '@hdmi-lab/runs';
import { renderPage } from '@hdmi-lab/report';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import { secureHeaders } from 'hono/secure-headers';
import { createApi } from './api';
import { sameSiteOnly, withToken } from './guard';

/** Serves with the same token and certificate as the gRPC API. */
export async function startConsole(lab: Lab, farm: Farm, { address, token, tls }: Access): Promise<{ close(): void }> {
  const hostNames = (textSetting(process.env, 'CONSOLE_HOSTS') ?? '').toLowerCase().split(/[\s,]+/);
  const app = new Hono()
    .use(
      sameSiteOnly(hostNames.filter(Boolean)),
      secureHeaders({ xFrameOptions: 'DENY', strictTransportSecurity: false }),
    )
    .get('/', (context) => context.html(renderPage()))
    .use('/api/*', withToken(token))
    .route('/api', createApi(lab, farm));
  const listener = getRequestListener(app.fetch, { overrideGlobalObjects: false });
  const server = tls ? createHttpsServer(tls, listener) : createHttpServer(listener);
  await once(server.listen(address.port, address.host), 'listening');
  return { close: () => void server.close().closeAllConnections() };
}
