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
    const { origin, login, key, role, uais, terms } = person;
    // Someone with an account has no more use for the names that the ENT sent.
    const signedIn = (account: Account): SignInDecision => ({
      outcome: account.role,
      session: { stage: 'signed-in', account, ent: { origin, login, key, role, uais, terms } },
    });

    if (role && terms?.openSchools) await this.firstAccess.openSchools(person);

    // The teacher's link comes first, so that importing a teacher's login as a pupil's does not lock them out.
    let teacherId = role === 'pupil' ? undefined : await this.teacherLinks.ownerOf(key);
    if (role === 'teacher' && terms?.admitTeachers && uais.length)
      teacherId ??= await this.firstAccess.admitTeacher(person);
    if (teacherId) {
      if (!(await this.teachers.active(teacherId))) return { outcome: 'disabled' };
      await this.teachings.follow(teacherId, person);
      return signedIn({ id: teacherId, role: 'teacher' });
    }

    const pupil = role === 'teacher' ? { waitsAt: [] } : await this.pupils.signIn(person);
    if (pupil === 'which-school') return { outcome: pupil, session: { stage: 'asked', ent: person } };
    if ('id' in pupil) return signedIn({ id: pupil.id, role: 'pupil' });

    const session = { stage: 'vouched', ent: person } as const;
    if (role !== 'pupil' && (await this.signUps.of(key))) return { outcome: 'pending', session };
    if (role === 'teacher') {
      // A school that lists this login as a pupil's will wonder why it does not get in.
      await this.waiting.record(person, await this.pupils.schoolsListing(key), 'teacher');
      return { outcome: 'onboarding', session };
    }
    await this.waiting.record(person, pupil.waitsAt);
    return { outcome: 'waiting', session };
  }
}
