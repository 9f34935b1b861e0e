import type { Refusal } from '../../../basics';
import type { CasVersion } from '../../cas-client/cas-urls';
import { EntClient } from '../../protocol/ent-client';
import { SSO_REFUSALS } from '../../refusals';
import { casStrategyOf } from '../connected-origin';
import type { ConfiguredOrigin } from '../origin-connection.entity';
import { settingOf, type CasOriginSettings } from '../origin-settings';
import {
  acceptsAnyone,
  attempt,
  failure,
  isUnreachable,
  report,
  type Finding,
  type OriginCheck,
  type Trial,
} from './findings';
import { fixFor } from './fixes';

const MADE_UP_TICKET = 'ST-0-origin-check';

type CasOrigin = ConfiguredOrigin & { settings: CasOriginSettings };

/** Has a made-up ticket validated, exactly as a sign-in would. A CAS server refuses it. */
function tryTicket(origin: CasOrigin, service: string, protocol = origin.settings.protocol): Promise<Trial> {
  const strategy = casStrategyOf(origin, { ...origin.settings, protocol });
  return attempt(() => strategy.validate(service, MADE_UP_TICKET)).finally(() => void strategy.close());
}

async function casFinding(origin: CasOrigin, service: string, refusal: Refusal | null): Promise<Finding> {
  if (!refusal) return acceptsAnyone('cas', origin, 'ticket');
  if (refusal.kind === SSO_REFUSALS.TICKET_REFUSED || refusal.kind === SSO_REFUSALS.ENT_FAILING) {
    const fix = fixFor(origin, refusal);
    return { check: 'cas', ok: !fix, detail: `to a made-up ticket, ${refusal.message}`, fix };
  }
  const failed = failure('cas', origin, refusal);
  for (const protocol of [2, 3, 1] as CasVersion[]) {
    if (protocol === settingOf(origin.settings, 'protocol')) continue;
    const other = await tryTicket(origin, service, protocol);
    if (other.refusal?.kind === SSO_REFUSALS.TICKET_REFUSED)
      return { ...failed, fix: `It answers as CAS ${protocol}: \`origin set ${origin.id} --protocol ${protocol}\`.` };
  }
  return failed;
}

/** A login page on another host is only advised about: browsers may reach what this server cannot. */
async function loginAdvice({
  settings: { casUrl, loginUrl, validateUrl, ca },
}: CasOrigin): Promise<string | undefined> {
  const url = loginUrl ?? `${casUrl}/login`;
  if (new URL(url).origin === new URL(validateUrl ?? casUrl).origin) return undefined;
  const client = new EntClient(url, ca, SSO_REFUSALS.ENT_NOT_CAS);
  const { refusal } = await attempt(() => client.send(url));
  void client.close();
  if (!isUnreachable(refusal)) return undefined;
  return `The login page, ${url}, cannot be reached from here: open it in a browser, and correct \`--login-url\` or \`--cas-url\` if need be.`;
}

export async function checkCas(origin: CasOrigin, service: string): Promise<OriginCheck> {
  const trial = await tryTicket(origin, service);
  const advice = isUnreachable(trial.refusal) ? undefined : await loginAdvice(origin);
  return report(origin, trial, async () => [await casFinding(origin, service, trial.refusal)], advice);
}
