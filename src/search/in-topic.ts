// Adds the topic's id to errors, so that the user knows which query failed.
import { InputError } from '../base/errors.ts';

/** Runs `step`, and prefixes any InputError that it throws with the topic's id. */
export function inTopic<T>(id: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`topic ${id}: ${error.message}`) : error;
  }
}
