// The error that the library throws for bad input, with a public type that hides its internal fields.
import { InputError as Internal } from '../base/errors.ts';

/** Bad usage or bad input, on which a command would exit 2. The message names the place, the cause and the way out. */
export type InputError = Error & { readonly name: 'InputError' };
export const InputError: new (message: string) => InputError = Internal;
