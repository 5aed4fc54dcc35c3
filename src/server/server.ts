// The server front answers HTTP requests, or MCP messages on stdio, from indexes that it keeps open. This file starts
// and stops it. routes.ts and mcp.ts check each request, pool.ts hands it to a worker process, and worker/ calls an
// operation there. page/ is the search page, which runs in the browser.
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { errorCode, InputError, type Warn } from '../base/errors.ts';
import { Access } from './access.ts';
import { LIMITS } from './limits.ts';
import type { ServeOptions } from './options.ts';
import { createRoutes } from './routes.ts';
import { Service } from './service.ts';

export interface RunningServer {
  url: string;
  names: string[];
  /** Takes no new connections, and resolves when the requests under way have been answered. */
  close(): Promise<void>;
}

/** How long a client may take to send its request. */
const RECEIVE_MS = 30_000;
/** By default Node looks for late requests every 30 seconds, which could double that time. */
const CHECK_EVERY_MS = 1000;
const KEEP_ALIVE_MS = 30_000;

export async function startServer(options: ServeOptions, env: NodeJS.ProcessEnv, warn: Warn): Promise<RunningServer> {
  const access = await Access.open(options, env, warn);
  const service = await Service.open(options, warn);
  const answer = getRequestListener(createRoutes(service, access, warn).fetch);
  const limits = { maxHeaderSize: LIMITS.headerBytes, headersTimeout: RECEIVE_MS, requestTimeout: RECEIVE_MS };
  const timers = { keepAliveTimeout: KEEP_ALIVE_MS, connectionsCheckingInterval: CHECK_EVERY_MS };
  const server = createServer({ ...limits, ...timers }, answer);
  const stop = prepareToStop(server, 2000 * options.timeout + RECEIVE_MS);
  try {
    await listen(server, access.host, options.port);
  } catch (error) {
    await service.close();
    throw error;
  }
  const { address, family, port } = server.address() as AddressInfo;
  return {
    url: `http://${family === 'IPv6' ? `[${address}]` : address}:${port}`,
    names: service.names,
    close: () => stop().finally(() => service.close()),
  };
}

function listen(server: Server, host: string, port: number): Promise<void> {
  const causes = new Map([
    ['EADDRINUSE', `port ${port} is in use. Choose another with --port, or any free one with --port 0.`],
    ['EACCES', `this user may not listen on port ${port}. Choose one above 1023.`],
    ['EADDRNOTAVAIL', `${host} is not an address of this machine`],
    ['ENOTFOUND', `the name ${host} is not known`],
  ]);
  return new Promise((resolve, reject) => {
    server.once('error', (error) => {
      const cause = causes.get(errorCode(error) ?? '');
      reject(cause ? new InputError(cause) : error);
    });
    server.listen(port, host, resolve);
  });
}

/**
 * Returns the function that stops the server. Connections are closed as soon as no request is under way, because Node
 * would wait for one that a browser has opened and not used. A client that never reads its reply gets `patience` ms.
 */
function prepareToStop(server: Server, patience: number): () => Promise<void> {
  let underWay = 0;
  const closeIfIdle = () => {
    if (server.listening) return;
    if (underWay === 0) server.closeAllConnections();
    else server.closeIdleConnections();
  };
  server.prependListener('request', (_, response) => {
    underWay++;
    if (!server.listening) response.setHeader('Connection', 'close');
    response.on('close', () => {
      underWay--;
      closeIfIdle();
    });
  });
  return () =>
    new Promise((resolve) => {
      server.close(() => resolve());
      setTimeout(() => server.closeAllConnections(), patience).unref();
      closeIfIdle();
    });
}
