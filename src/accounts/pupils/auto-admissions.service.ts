import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import {
  classKey,
  isAnotherChild,
  isConfirmed,
  isLocal,
  isNearName,
  nameKey,
  nameWords,
  nearClass,
  schoolYearStart,
  yearsDown,
  type EnrolledPupil,
  type Names,
} from '../../basics';
import { SchoolsService } from '../../establishments';
import { audit, Database, THE_ENT } from '../../platform';
import type { Person } from '../../sessions';
import { OriginsService } from '../origins.service';
import { ConfirmationsService, namesOf } from './confirmations.service';
import { DeparturesService } from './departures.service';
import { Enrolment } from './enrolment.entity';
import { EnrolmentsService } from './enrolments.service';
import { holdAccounts, holdersOf, ownersOfKeys } from './pupil-accounts';
import { RosterService } from './roster.service';
import { WaitingPupil } from './waiting-pupil.entity';

/** Whether a pupil of the school may be this person under a login that no longer comes: another ENT's, or one unused this year. */
function mayBeFormerAccount(pupil: EnrolledPupil, { origin }: Person, names: Names): boolean {
  if (isLocal(pupil)) return false;
  if (pupil.origin !== origin) return isNearName(pupil, names);
  return nameKey(pupil) === nameKey(names) && (pupil.lastSignInAt ?? 0) < schoolYearStart();
}

/** For the schools that let their ENT fill their classes. It locks accounts and never a school, so no import holds it up. */
@Injectable()
export class AutoAdmissionsService {
  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly origins: OriginsService,
    private readonly roster: RosterService,
    private readonly enrolments: EnrolmentsService,
    private readonly departures: DeparturesService,
    private readonly confirmations: ConfirmationsService,
  ) {}

  /** Whether such a school lists this login under another child's name than the ENT gives, unless it names another school. */
  async isContested(person: Person, enrolments: EnrolledPupil[]): Promise<boolean> {
    const names = namesOf(person);
    const others = names
      ? enrolments.filter(
          (pupil) => (!person.uais.length || person.uais.includes(pupil.uai)) && isAnotherChild(pupil, names),
        )
      : [];
    return (
      (
        await this.amongAdmitting(
          person,
          others.map(({ uai }) => uai),
        )
      ).length > 0
    );
  }

  /** Enrols the pupil where they are missing, and follows their class. */
  async follow(person: Person, enrolments: EnrolledPupil[]): Promise<'unchanged' | 'changed' | 'contested'> {
    const names = namesOf(person);
    // Classes come pooled, with the main school's first.
    const classAt = (uai: string) => (uai === person.uais[0] && person.className) || '';
    const isBehind = (uai: string) => {
      const known = enrolments.find((pupil) => pupil.uai === uai);
      return known
        ? !!classAt(uai) && classKey(classAt(uai)) !== classKey(known.className)
        : person.role === 'pupil' && !!names;
    };
    const uais = await this.amongAdmitting(person, person.uais.filter(isBehind));
    for (const uai of uais) {
      if (!(await this.db.transaction((tx) => this.update(tx, uai, person, classAt(uai))))) return 'contested';
    }
    return uais.length ? 'changed' : 'unchanged';
  }

  private async amongAdmitting({ origin }: Person, uais: string[]): Promise<string[]> {
    const admitting = await Promise.all(uais.map((uai) => this.schools.autoAdmitOriginOf(uai)));
    return uais.filter((_uai, index) => admitting[index] === origin);
  }

  /** False if the login is known under another child's name. */
  private async update(tx: EntityManager, uai: string, person: Person, entClass: string): Promise<boolean> {
    const [{ key, login }, names] = [person, namesOf(person)];
    const owner = [...(await ownersOfKeys(tx, [key])).values()];
    await holdAccounts(tx, owner);
    const own = (await this.roster.byIds(uai, owner, tx)).find((pupil) => isConfirmed(pupil) && pupil.loginKey === key);
    const className = nearClass(entClass, [...(await this.schools.classesOf(tx, uai)).keys()]) ?? entClass;

    if (own?.leftAt && (!names || isAnotherChild(own, names) || yearsDown(own.className, className) >= 2)) return false;
    if (own) {
      if (own.leftAt) await this.departures.restore(tx, uai, [own.id], THE_ENT);
      if (className) await this.enrolments.update(tx, uai, [{ ...own, className }]);
      return true;
    }
    if (!names) return true;
    const holders = owner[0] ? await holdersOf(tx, owner[0]) : [];
    if (holders.length && holders.every((holder) => isAnotherChild(holder, names))) return false;
    const search = nameWords(names.lastName)[0];
    const alike = await this.roster.matching(uai, { search }, tx);
    if (alike.some((pupil) => pupil.loginKey === key || mayBeFormerAccount(pupil, person, names))) return true;

    const [at, origin] = [Date.now(), await this.origins.require(person.origin, tx)];
    const [id] = await this.enrolments.enrolFromEnt(tx, uai, origin, [{ login, ...names, className }], {
      at,
      listed: true,
    });
    await this.confirmations.confirm(tx, uai, key, { by: 'ent', names });
    await tx.update(Enrolment, { uai, pupilId: id }, { firstSignInAt: at, lastSignInAt: at });
    await tx.delete(WaitingPupil, { uai, key });
    await audit(tx, { action: 'pupil.added', actor: THE_ENT, uai, subject: id });
    return true;
  }
}
