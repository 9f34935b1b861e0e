import { truncate } from '../../../basics';
import { restoreBadCharacters } from '../../cas-client/bad-characters';
import { speaksOidc, type OriginSettings } from '../origin-settings';
import type { PersonWithProfile } from '../person';
import { explainAutoAdmission, explainPerson } from './explain-person';

/** Under the 64 kB of its column. */
const MAX_STORED_BYTES = 60_000;
const LONGEST_VALUE_IF_SHORTENED = 200;

/** What a trial sign-in shows: what the ENT sent, and what was understood of it. */
export type TestReport = ReturnType<typeof reportOn>;

/** `account` says whose the login is. */
export function reportOn(
  answer: PersonWithProfile,
  settings: OriginSettings,
  account: { teacher: boolean; pupil: boolean },
) {
  const { lastName, firstName, className } = answer.person;
  return {
    login: answer.person.login,
    role: answer.role,
    details: { lastName, firstName, className },
    account,
    readings: [...explainPerson(answer, settings), explainAutoAdmission(answer)],
    attributes: [...answer.profile.attributes].map(([name, values]) => ({
      name: restoreBadCharacters(name),
      values: [...values].map(restoreBadCharacters),
    })),
    // With a validation URL of its own, an origin would be asked the same thing under CAS 3.
    mayTryCas3: !speaksOidc(settings) && settings.protocol !== 3 && !settings.validateUrl,
    loginAttribute: settings.loginAttribute,
    isShortened: false,
  };
}

const bytesOf = (value: object) => Buffer.byteLength(JSON.stringify(value));
const shorten = (text: string) => truncate(text, LONGEST_VALUE_IF_SHORTENED);

/** An ENT may send a photograph, or hundreds of groups. Such a report keeps the start of each attribute that fits. */
export function toStore(report: TestReport): TestReport {
  if (bytesOf(report) <= MAX_STORED_BYTES) return report;
  const readings = report.readings.map((reading) => ({ ...reading, value: reading.value && shorten(reading.value) }));
  const shortened: TestReport = { ...report, readings, attributes: [], isShortened: true };
  let size = bytesOf(shortened);
  for (const { name, values } of report.attributes) {
    const attribute = { name: shorten(name), values: values.slice(0, 3).map(shorten) };
    size += bytesOf(attribute) + ','.length;
    if (size > MAX_STORED_BYTES) break;
    shortened.attributes.push(attribute);
  }
  return shortened;
}
