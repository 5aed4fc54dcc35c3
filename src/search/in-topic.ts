import { InputError } from '../base/errors.ts';

/** Names the topic in what a step refuses. */
export function inTopic<T>(id: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`topic ${id}: ${error.message}`) : error;
  }
}
