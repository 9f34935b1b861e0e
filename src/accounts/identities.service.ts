import { Injectable } from '@nestjs/common';
import { shownNames } from '../basics';
import { PupilLookupService } from '../pupils';
import { groupsOf } from '../pupils/model';
import type { Account, Person, SessionContent } from '../sessions';
import { MembershipsService, namesTaught, TeachersService, TeachingsService } from '../teachers';

/** What an application is told of a person. */
export interface Identity extends Account {
  lastName: string;
  firstName: string;
  uais: string[];
  // At the first of those schools: a pupil's class, a teacher's classes, and the groups of either.
  className: string;
  classes: string[];
  groups: string[];
}

/** The schools that the ENT named come first, in its order; then the others, latest first. */
function bySchoolPreference<Place extends { uai: string; since: number }>(places: Place[], named: string[]): Place[] {
  const rank = ({ uai }: Place) => (named.includes(uai) ? named.indexOf(uai) : named.length);
  return places.toSorted((left, right) => rank(left) - rank(right) || right.since - left.since);
}

/** Says who a session's person is, when an application redeems their ticket. */
@Injectable()
export class IdentitiesService {
  constructor(
    private readonly pupils: PupilLookupService,
    private readonly teachers: TeachersService,
    private readonly memberships: MembershipsService,
    private readonly teachings: TeachingsService,
  ) {}

  /** The session's account as it is now: null once it has been removed or disabled. */
  async of(session: SessionContent): Promise<Identity | null> {
    if (session.stage !== 'signed-in') return null;
    const { account, ent: person } = session;
    return account.role === 'pupil' ? this.ofPupil(account.id, person) : this.ofTeacher(account.id, person);
  }

  private async ofPupil(id: string, person?: Person): Promise<Identity | null> {
    const enrolments = bySchoolPreference(await this.pupils.enrolledAt(id, person?.key), person?.uais ?? []);
    const [main] = enrolments;
    if (!main) return null;
    return {
      id,
      role: 'pupil',
      ...shownNames(main),
      className: main.className,
      classes: [],
      groups: groupsOf(main),
      uais: enrolments.map(({ uai }) => uai),
    };
  }

  private async ofTeacher(id: string, person?: Person): Promise<Identity | null> {
    const teacher = await this.teachers.active(id);
    if (!teacher) return null;
    const managed = await this.memberships.managedBy(id);
    const schools = managed.map(({ uai, grantedAt }) => ({ uai, since: grantedAt ?? 0 }));
    const uais = bySchoolPreference(schools, person?.uais ?? []).map(({ uai }) => uai);
    const taught = uais[0] ? await this.teachings.at(id, uais[0]) : [];
    return {
      id,
      role: 'teacher',
      lastName: teacher.lastName,
      firstName: teacher.firstName,
      className: '',
      classes: namesTaught(taught, 'class'),
      groups: namesTaught(taught, 'group'),
      uais,
    };
  }
}
