import { Refusal } from '../../basics';
import { PLATFORM_REFUSALS } from '../refusals';

/**
 * A developer's mistake in a route. The log drops an ordinary error's message, which may quote personal data. It keeps
 * this one's, which says how to mend the route.
 */
export const routeMistake = (detail: string) => new Refusal(PLATFORM_REFUSALS.INTERNAL_ERROR, { detail });
