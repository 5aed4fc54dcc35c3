// Sends requests to the server of a remote index, and turns its refusals into errors.
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { InputError } from '../../base/errors.ts';
import { sleepSync } from '../../storage/file-system.ts';
import { decodeOutput } from './wire.ts';

/** A status of 0 means that no reply came, and `text` then has the cause. */
type Reply = { status: number; text: string };
type Exchange = { url: string; init: RequestInit };

/** The pauses before each new attempt, when the server is busy. Only the first two apply if it cannot be reached. */
const PAUSES_MS = [50, 200, 1000, 2000, 4000, 8000, 15_000, 30_000];

/** This also runs in a thread, from its source text, so it may use nothing but globals. */
async function exchange({ url, init }: Exchange): Promise<Reply> {
  try {
    const response = await fetch(url, init);
    return { status: response.status, text: await response.text() };
  } catch (error) {
    const { message, cause } = error as Error & { cause?: NodeJS.ErrnoException };
    return { status: 0, text: cause?.code ?? cause?.message ?? message };
  }
}

const THREAD = `const { port, done } = require('node:worker_threads').workerData;
port.on('message', async (request) => {
  port.postMessage(await (${exchange})(request));
  Atomics.store(done, 0, 1);
  Atomics.notify(done, 0);
});`;

export class Connection {
  private thread: { worker: Worker; port: MessagePort; done: Int32Array } | undefined;

  constructor(readonly url: string) {}

  async request<T>(path: string, body?: object): Promise<T> {
    const request = this.prepare(path, body);
    for (let attempt = 0; ; attempt++) {
      const reply = await exchange(request);
      if (!shouldRepeat(reply, attempt)) return this.read(reply);
      await new Promise((resolve) => setTimeout(resolve, PAUSES_MS[attempt]));
    }
  }

  /** An index looks documents up synchronously, so another thread makes the request while this one waits. */
  requestSync<T>(path: string, body: object): T {
    this.thread ??= startThread();
    const { port, done } = this.thread;
    for (let attempt = 0; ; attempt++) {
      Atomics.store(done, 0, 0);
      port.postMessage(this.prepare(path, body));
      while (Atomics.load(done, 0) === 0) Atomics.wait(done, 0, 0);
      const reply: Reply = receiveMessageOnPort(port)?.message;
      if (!shouldRepeat(reply, attempt)) return this.read(reply);
      sleepSync(PAUSES_MS[attempt]);
    }
  }

  close(): void {
    void this.thread?.worker.terminate();
    this.thread = undefined;
  }

  private prepare(path: string, body: object | undefined): Exchange {
    const token = process.env.WHIPPET_TOKEN;
    const headers = { 'Content-Type': 'application/json', ...(token && { Authorization: `Bearer ${token}` }) };
    const init = { method: body ? 'POST' : 'GET', body: JSON.stringify(body), headers, redirect: 'error' } as const;
    return { url: `${this.url}/remote${path}`, init };
  }

  private read<T>({ status, text }: Reply): T {
    const refuse = (cause: string) => new InputError(cause, { file: this.url });
    if (status === 0) throw refuse(`the server cannot be reached (${text}). Start it with: whippet serve -i FOLDER`);
    if (status === 401) throw refuse('the server needs its token. Set WHIPPET_TOKEN to it.');
    let body: T & { error?: string };
    try {
      body = decodeOutput(text);
    } catch {
      throw refuse(`this is not a whippet server: it answered with status ${status} and no JSON`);
    }
    if (status === 200) return body;
    throw refuse(body?.error ?? `the server answered with status ${status}`);
  }
}

function shouldRepeat({ status }: Reply, attempt: number): boolean {
  return status === 503 ? attempt < PAUSES_MS.length : status === 0 && attempt < 2;
}

function startThread() {
  const { port1, port2 } = new MessageChannel();
  const done = new Int32Array(new SharedArrayBuffer(4));
  const options = { eval: true, execArgv: [], workerData: { port: port2, done }, transferList: [port2] };
  const worker = new Worker(THREAD, options);
  worker.unref();
  return { worker, port: port1, done };
}
