import { Body, Controller, Get, Post, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { accountName, textOf } from '../basics';
import { audit, Database, pagesIn, redirect, redirectWith, type FormBody } from '../platform';
import { MembershipsService, SignedIn, TeacherGuard, TeacherLinksService, type SignedInTeacher } from '../teachers';
import type { DataSubject } from './find-person';
import { PersonalDataService } from './personal-data.service';

const sendPage = pagesIn(__dirname);

/** What a teacher types to confirm that they erase their account. */
const proofFor = ({ email }: SignedInTeacher) => email ?? 'supprimer';

/** A teacher downloads or erases what is stored about them. */
@Controller('teacher')
@UseGuards(TeacherGuard)
export class OwnDataController {
  constructor(
    private readonly db: Database,
    private readonly personalData: PersonalDataService,
    private readonly memberships: MembershipsService,
    private readonly teacherLinks: TeacherLinksService,
  ) {}

  @Get('data.json')
  async download(@SignedIn() teacher: SignedInTeacher, @Res() response: Response): Promise<void> {
    const data = await this.personalData.export(await this.subjectOf(teacher));
    // Anyone may sign up with this address, and such a request describes its author.
    delete data.signUps;
    await this.db.write((manager) =>
      audit(manager, { action: 'person.exported', actor: teacher.id, subject: teacher.id }),
    );
    response.attachment('mes-donnees-labomep.json').send(JSON.stringify(data, null, 2));
  }

  @Get('delete')
  async page(@SignedIn() { id }: SignedInTeacher, @Res() response: Response): Promise<void> {
    const lastAt: string[] = [];
    for (const { uai, label, grantedAt } of await this.memberships.schoolsOf(id))
      if (grantedAt && (await this.memberships.managersOf(uai)).length === 1) lastAt.push(label);
    sendPage(response, 'delete-account', { lastAt });
  }

  @Post('delete')
  async erase(@SignedIn() teacher: SignedInTeacher, @Body() body: FormBody, @Res() response: Response): Promise<void> {
    const proof = proofFor(teacher);
    if (accountName(textOf(body?.email)) !== proof)
      return redirectWith(response, '/teacher/delete', {
        emailError: `Pour confirmer, recopiez ${proof}.`,
        status: 422,
      });
    await this.personalData.erase(await this.subjectOf(teacher), teacher.id);
    redirect(response, '/cas/logout?deleted=1');
  }

  private async subjectOf({ id, email }: SignedInTeacher): Promise<DataSubject> {
    return {
      ids: [id],
      keys: (await this.teacherLinks.of(id)).map(({ key }) => key),
      emails: email ? [email] : [],
      claimedEmails: [],
    };
  }
}
