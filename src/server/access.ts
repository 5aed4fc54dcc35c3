// Decides who may use the server: the address that it listens on, the token, and the Host and Origin headers.
import { createHash, timingSafeEqual } from 'node:crypto';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { InputError, type Warn } from '../base/errors.ts';
import { quoted } from '../base/phrases.ts';
import { readText } from '../formats/input/read.ts';
import { RequestError } from './limits.ts';
import type { ServeOptions } from './options.ts';

const isLoopback = (host: string) =>
  host === 'localhost' || host === '::1' || (isIP(host) === 4 && host.startsWith('127.'));
const withoutBrackets = (host: string) => host.toLowerCase().replace(/^\[(.*)\]$/, '$1');
const digest = (text: string) => createHash('sha256').update(text).digest();

export class Access {
  /** The address to listen on. */
  readonly host: string;
  private readonly names: ReadonlySet<string>;
  private readonly origins: readonly string[];
  private readonly token: Buffer | undefined;

  /** Refuses an address that other machines could reach, unless there is a token. */
  static async open(options: ServeOptions, env: NodeJS.ProcessEnv, warn: Warn): Promise<Access> {
    const { tokenFile } = options;
    const token = tokenFile === undefined ? env.WHIPPET_TOKEN || undefined : (await readText(tokenFile, warn)).trim();
    if (token !== undefined && !/^[!-~]+$/.test(token))
      throw new InputError('a token is one word of printable ASCII characters', { file: tokenFile ?? 'WHIPPET_TOKEN' });
    if (token === undefined && !isLoopback(withoutBrackets(options.host)))
      throw new InputError(
        `other machines could reach --host ${quoted(options.host)}, so it needs a token. Give --token-file FILE, or set WHIPPET_TOKEN.`,
      );
    return new Access(options, token);
  }

  private constructor({ host, allowHost, cors }: ServeOptions, token: string | undefined) {
    this.host = withoutBrackets(host);
    const own = isLoopback(this.host) ? [] : [this.host, hostname()];
    this.names = new Set([...own, ...allowHost].map(hostOf));
    this.origins = cors.map((origin) => {
      if (origin === '*' || /^https?:\/\/[^/\s]+\/?$/.test(origin)) return origin.toLowerCase().replace(/\/$/, '');
      throw new InputError(`--cors takes an origin such as http://localhost:3000, not ${quoted(origin)}`);
    });
    this.token = token === undefined ? undefined : digest(token);
  }

  get needsToken(): boolean {
    return this.token !== undefined;
  }

  /** A page on another site can reach a local server by pointing its own name at it. The Host header shows that name. */
  checkHost(header = ''): void {
    const host = hostOf(header);
    if (isLoopback(host) || this.names.has(host) || (isIP(host) !== 0 && !isLoopback(this.host))) return;
    throw new RequestError(403, `this server does not answer to the name ${quoted(host)}. Its --allow-host adds one.`);
  }

  /** Whether the request comes from another site that --cors allows. It throws for any other site. */
  isCrossOrigin(origin: string | undefined, host: string | undefined): boolean {
    if (origin === undefined || origin.replace(/^https?:\/\//, '') === host) return false;
    if (this.origins.includes(origin) || this.origins.includes('*')) return true;
    throw new RequestError(403, `pages from ${quoted(origin)} may not call this server. Its --cors allows them.`);
  }

  checkToken(header = ''): void {
    if (!this.token || timingSafeEqual(digest(/^Bearer +(\S+)$/i.exec(header)?.[1] ?? ''), this.token)) return;
    throw new RequestError(401, 'this server needs its token, in the header "Authorization: Bearer TOKEN"');
  }
}

function hostOf(header: string): string {
  return withoutBrackets(isIP(header) === 6 ? header : header.replace(/:\d*$/, ''));
}
