import { Injectable } from '@nestjs/common';
import { isConfirmed, type EnrolledPupil } from '../../basics';
import { Database } from '../../platform';
import type { Person } from '../../sessions';
import { AutoAdmissionsService } from './auto-admissions.service';
import { ConfirmationsService, namesOf } from './confirmations.service';
import { PupilLookupService } from './pupil-lookup.service';
import { WaitingListService } from './waiting-list.service';

/** The listing to ask the pupil about: only when the ENT names none of their schools, and only once. */
function openQuestion(enrolments: EnrolledPupil[], { uais }: Person): EnrolledPupil | undefined {
  if (enrolments.some(({ uai }) => uais.includes(uai))) return undefined;
  return enrolments.find(({ standing }) => standing === 'unconfirmed');
}

/** What an ENT's word does for someone who may be a pupil. */
@Injectable()
export class PupilArrivalsService {
  constructor(
    private readonly db: Database,
    private readonly lookup: PupilLookupService,
    private readonly confirmations: ConfirmationsService,
    private readonly autoAdmissions: AutoAdmissionsService,
    private readonly waiting: WaitingListService,
  ) {}

  /** Their account, a question to put to them first, or nothing. */
  async receive(person: Person): Promise<{ id: string } | 'which-school' | null> {
    let enrolments = await this.lookup.enrolmentsByKey(person.key);
    if (await this.autoAdmissions.isContested(person, enrolments)) return null;
    enrolments = await this.confirmNamed(enrolments, person);
    const change = await this.autoAdmissions.follow(person, enrolments);
    if (change === 'contested') return null;
    if (change === 'changed') enrolments = await this.lookup.enrolmentsByKey(person.key);
    if (openQuestion(enrolments, person)) return 'which-school';
    const id = this.lookup.signIn(enrolments, person.uais);
    if (!id) return null;
    const lacking = person.uais.filter((named) => !enrolments.some(({ uai }) => uai === named));
    if (lacking.length) await this.waiting.record({ ...person, uais: lacking });
    return { id };
  }

  async question(person: Person): Promise<EnrolledPupil | undefined> {
    return openQuestion(await this.lookup.enrolmentsByKey(person.key), person);
  }

  /** Whether a new try would lead further than the waiting page. Changes nothing. */
  async isExpected(person: Person): Promise<boolean> {
    const enrolments = await this.lookup.enrolmentsByKey(person.key);
    const lacks = (named: string) => !enrolments.some(({ uai }) => uai === named);
    // Someone whom another school knows, and who waits all the same, waits for a school that their ENT named.
    if (person.uais.length && person.uais.every(lacks)) return false;
    if (await this.autoAdmissions.isContested(person, enrolments)) return false;
    return enrolments.some(({ standing, uai }) => standing !== 'declined' || person.uais.includes(uai));
  }

  private async confirmNamed(enrolments: EnrolledPupil[], person: Person): Promise<EnrolledPupil[]> {
    const named = enrolments.filter((pupil) => !isConfirmed(pupil) && person.uais.includes(pupil.uai));
    if (!named.length) return enrolments;
    await this.db.transaction(async (tx) => {
      for (const { uai } of named)
        await this.confirmations.confirm(tx, uai, person.key, { by: 'ent', names: namesOf(person) });
    });
    return this.lookup.enrolmentsByKey(person.key);
  }
}
