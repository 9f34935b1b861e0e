import { Controller, Get, Query } from '@nestjs/common';
import { fullName, Refusal } from '../../basics';
import { FlagField, json, redirect, type Reply } from '../../platform';
import { PupilSignInService } from '../../pupils';
import {
  CurrentSession,
  ForIdleSessions,
  SESSION_REFUSALS,
  SessionsService,
  type Person,
  type Session,
} from '../../sessions';
import { ApplicationsService } from '../handoff/applications.service';
import { signInLinkPath } from '../origins/sign-in-link';
import { page } from './pages';

class WaitingDto {
  /** Without JavaScript, the page reloads itself with this flag. */
  @FlagField() auto!: boolean;
}

/** The page has an address of its own, so that reloading it does not replay a spent ticket. */
@Controller('sso/waiting')
export class WaitingController {
  constructor(
    private readonly sessions: SessionsService,
    private readonly pupils: PupilSignInService,
    private readonly applications: ApplicationsService,
  ) {}

  @Get()
  @ForIdleSessions()
  async show(@CurrentSession() session: Session, @Query() { auto }: WaitingDto): Promise<Reply> {
    // A page that reloads itself does not show that anyone is still at the computer.
    if (!auto) await this.sessions.keepAlive(session);
    const { ent: person, destination } = session.content;
    if (!person || !destination) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
    const link = await this.applications.linkTo(destination);
    const retryPath = signInLinkPath({ origin: person.origin, ...link });
    if (auto && (await this.mayGoIn(person))) return redirect(retryPath);

    const { login, lastName, firstName, role } = person;
    const wasRemoved = await this.pupils.wasRemoved(person);
    return page('waiting', {
      title: wasRemoved ? 'Tu n’es plus dans la liste des élèves' : 'Tu n’es pas encore dans la liste des élèves',
      label: !lastName && !firstName && fullName({ lastName: '', firstName: '', login }),
      mayBeTeacher: role === null,
      refreshPath: '/sso/waiting?auto=1',
      login,
      wasRemoved,
      retryPath,
    });
  }

  /** What the page's script asks for, every few seconds. */
  @Get('status')
  @ForIdleSessions()
  async status(@CurrentSession() { content }: Session): Promise<Reply> {
    if (!content.ent) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
    return json({ ready: await this.mayGoIn(content.ent) });
  }

  private async mayGoIn(person: Person): Promise<boolean> {
    return person.role !== 'teacher' && this.pupils.wouldGetFurther(person);
  }
}
