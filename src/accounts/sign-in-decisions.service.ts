import { Injectable } from '@nestjs/common';
import { PupilSignInService, WaitingListService } from '../pupils';
import type { Account, Person, SessionContent } from '../sessions';
import { SignUpsService, TeacherLinksService, TeachersService, TeachingsService } from '../teachers';
import { FirstAccessService } from './first-access.service';

export type SignInDecision =
  | { outcome: 'pupil' | 'teacher' | 'which-school' | 'waiting' | 'onboarding' | 'pending'; session: SessionContent }
  | { outcome: 'disabled' };

/** Decides what becomes of someone whom an ENT has vouched for. */
@Injectable()
export class SignInDecisionsService {
  constructor(
    private readonly pupils: PupilSignInService,
    private readonly waiting: WaitingListService,
    private readonly teacherLinks: TeacherLinksService,
    private readonly teachers: TeachersService,
    private readonly signUps: SignUpsService,
    private readonly teachings: TeachingsService,
    private readonly firstAccess: FirstAccessService,
  ) {}

  async decide(person: Person): Promise<SignInDecision> {
    if (person.role && person.terms?.openSchools) await this.firstAccess.openSchools(person);

    // The teacher's link comes first, so that importing a teacher's login as a pupil's does not lock them out.
    const teacherId = await this.teacherIdOf(person);
    if (teacherId) return this.forTeacher(teacherId, person);
    return person.role === 'teacher' ? this.forNewTeacher(person) : this.forPupil(person);
  }

  private async teacherIdOf(person: Person): Promise<string | undefined> {
    const { key, role, uais, terms } = person;
    if (role === 'pupil') return undefined;
    const linked = await this.teacherLinks.ownerOf(key);
    if (linked) return linked;
    const getsAccountAtOnce = role === 'teacher' && terms?.admitTeachers && uais.length > 0;
    return getsAccountAtOnce ? this.firstAccess.admitTeacher(person) : undefined;
  }

  private async forTeacher(id: string, person: Person): Promise<SignInDecision> {
    if (!(await this.teachers.active(id))) return { outcome: 'disabled' };
    await this.teachings.follow(id, person);
    return signedIn({ id, role: 'teacher' }, person);
  }

  private async forNewTeacher(person: Person): Promise<SignInDecision> {
    if (await this.signUps.of(person.key)) return withoutAccount('pending', person);
    // A school that lists this login as a pupil's will wonder why that pupil does not get in.
    const uaisWithLogin = await this.pupils.schoolsWithLogin(person.key);
    await this.waiting.record(person, uaisWithLogin, 'teacher');
    return withoutAccount('onboarding', person);
  }

  /** Also for someone whose ENT states no role. */
  private async forPupil(person: Person): Promise<SignInDecision> {
    const pupil = await this.pupils.signIn(person);
    if (pupil === 'which-school') return { outcome: 'which-school', session: { stage: 'asked', ent: person } };
    if ('id' in pupil) return signedIn({ id: pupil.id, role: 'pupil' }, person);
    if (person.role === null && (await this.signUps.of(person.key))) return withoutAccount('pending', person);
    await this.waiting.record(person, pupil.waitsAt);
    return withoutAccount('waiting', person);
  }
}

/** The session does not keep the names that the ENT sent: someone with an account has no more use for them. */
function signedIn(account: Account, { origin, login, key, role, uais, terms }: Person): SignInDecision {
  const ent = { origin, login, key, role, uais, terms };
  return { outcome: account.role, session: { stage: 'signed-in', account, ent } };
}

function withoutAccount(outcome: 'waiting' | 'onboarding' | 'pending', person: Person): SignInDecision {
  return { outcome, session: { stage: 'vouched', ent: person } };
}
