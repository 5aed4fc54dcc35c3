// Calls the server's routes from the page.
import type { SnippetPiece } from '../../search/snippet.ts';

export interface IndexSummary {
  name: string;
  documents: number;
  storeText: boolean;
  defaultModel: string;
  models: string[];
  expansions: string[];
  querySyntaxes: string[];
}

export interface Candidate {
  docid: string;
  score: number;
  rank: number;
  snippet?: SnippetPiece[];
  grade?: number;
}

export interface SearchReply {
  ranking: string;
  candidates: Candidate[];
  measures?: Record<string, number>;
  warnings?: string[];
}

export type Query = Record<string, string | string[] | undefined>;

export class NeedsToken extends Error {}

const TOKEN_KEY = 'whippet token';

/** The token lasts as long as the tab does. */
export function keepToken(token: string): void {
  sessionStorage.setItem(TOKEN_KEY, token);
}

/** Leaves out the parameters that are empty. */
export function queryString(query: Query): string {
  const pairs = Object.entries(query).flatMap(([key, values]) => [values].flat().map((value) => [key, value ?? '']));
  return new URLSearchParams(pairs.filter(([, value]) => value !== '')).toString();
}

export async function get<T>(path: readonly string[], query: Query = {}): Promise<T> {
  const token = sessionStorage.getItem(TOKEN_KEY);
  const response = await fetch(`${path.map(encodeURIComponent).join('/')}?${queryString(query)}`, {
    headers: token ? { Authorization: `Bearer ${token}` } : {},
  }).catch(() => {
    throw new Error('The server cannot be reached.');
  });
  if (response.status === 401) throw new NeedsToken(token ? 'That is not the right token.' : '');
  const body = await response.json().catch(() => ({ error: `The server answered with status ${response.status}.` }));
  if (!response.ok) throw new Error(body.error);
  return body;
}
