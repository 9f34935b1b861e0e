import { Body, Controller, Get, Param, Post, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { groupBy, idsOf, isLongerThan, MAX_CLASS_LENGTH, textOf, tidy, truncate } from '../../basics';
import { frenchCount, redirectWith, valuesOf, type FormBody } from '../../platform';
import { GroupsService, RosterService, type Group } from '../../pupils';
import { groupsOf } from '../../pupils/model';
import { SignedIn, TeachingsService, type SignedInTeacher } from '../../teachers';
import { keptTicks, listPath, undoable } from '../lists/list-query';
import { sendPage } from '../pages';
import { SchoolGuard, type Address } from '../school.guard';

const BAD_NAME = `Indiquez un nom d’au plus ${MAX_CLASS_LENGTH} caractères.`;
const nameTaken = (name: string) => `Le groupe « ${name} » existe déjà. Choisissez un autre nom.`;

function nameIn(body: FormBody): string {
  const name = tidy(textOf(body?.name));
  return isLongerThan(name, MAX_CLASS_LENGTH) ? '' : name;
}

@Controller('schools/:uai/groups')
@UseGuards(SchoolGuard)
export class GroupController {
  constructor(
    private readonly groups: GroupsService,
    private readonly roster: RosterService,
    private readonly teachings: TeachingsService,
  ) {}

  @Get('new')
  async blank(@Param('uai') uai: string, @SignedIn() teacher: SignedInTeacher, @Res() response: Response) {
    await this.showMembers(response, uai, teacher);
  }

  /** The new group is one of its maker's own. */
  @Post('new')
  async create(
    @Param('uai') uai: string,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const [name, ids] = [nameIn(body), valuesOf(body?.pupil)];
    const typed = { name: truncate(textOf(body?.name), MAX_CLASS_LENGTH), ticked: keptTicks(ids), status: 422 };
    const again = (fault: object) => redirectWith(response, `/schools/${uai}/groups/new`, { ...typed, ...fault });
    if (!name) return again({ nameError: BAD_NAME });
    if (!ids.length) return again({ warning: 'Cochez les élèves du groupe.' });
    const entry = await this.groups.create(uai, name, ids, teacher.id);
    if (entry === null) return again({ nameError: nameTaken(name) });
    const notice = `Le groupe est créé, avec ${frenchCount(entry?.count ?? 0, 'élève', 'élèves')}.`;
    redirectWith(response, listPath(uai, { group: name }), undoable(notice, entry, `/schools/${uai}`));
  }

  @Post('clear')
  async clear(@Param('uai') uai: string, @SignedIn() teacher: SignedInTeacher, @Res() response: Response) {
    const [path, entry] = [`/schools/${uai}`, await this.groups.clearLastYears(uai, teacher.id)];
    redirectWith(response, path, undoable('Les groupes de l’an dernier sont supprimés.', entry, path));
  }

  @Get(':id')
  async members(@Param() { uai, id }: Address, @SignedIn() teacher: SignedInTeacher, @Res() response: Response) {
    await this.showMembers(response, uai, teacher, await this.groups.require(uai, id));
  }

  /** With nobody ticked, the group is emptied. */
  @Post(':id')
  async setMembers(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const [{ name }, ids] = [await this.groups.require(uai, id), valuesOf(body?.pupil)];
    const path = listPath(uai, { group: name });
    const shown = body?.shown === undefined ? undefined : textOf(body.shown).split(' ');
    const entry = await this.groups.setMembers(uai, id, { ticked: ids, shown }, teacher.id);
    redirectWith(
      response,
      path,
      undoable(entry?.action === 'group.emptied' ? 'Le groupe est vidé.' : 'Le groupe est enregistré.', entry, path),
    );
  }

  @Post(':id/rename')
  async rename(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const [group, name] = [await this.groups.require(uai, id), nameIn(body)];
    const formerPath = listPath(uai, { group: group.name });
    const entry = name ? await this.groups.rename(uai, id, name, teacher.id) : null;
    if (entry === null)
      return redirectWith(response, formerPath, { warning: name ? nameTaken(name) : BAD_NAME, status: 422 });
    const notice = `Le groupe « ${group.name} » s’appelle maintenant « ${name} ».`;
    redirectWith(response, listPath(uai, { group: name }), undoable(notice, entry, formerPath));
  }

  @Post(':id/remove')
  async remove(@Param() { uai, id }: Address, @SignedIn() teacher: SignedInTeacher, @Res() response: Response) {
    const { name } = await this.groups.require(uai, id);
    const entry = await this.groups.remove(uai, id, teacher.id);
    const notice = `Le groupe « ${name} » est supprimé. Ses élèves restent dans leur classe.`;
    redirectWith(response, `/schools/${uai}`, undoable(notice, entry, listPath(uai, { group: name })));
  }

  /** Every class, the teacher's own first, with a box for each pupil. */
  private async showMembers(response: Response, uai: string, teacher: SignedInTeacher, group?: Group): Promise<void> {
    const pupils = await this.roster.find(uai, {});
    const members = group ? idsOf(pupils.filter((pupil) => groupsOf(pupil).includes(group.name))) : [];
    const ticked = new Set((response.locals.pageState as { ticked?: string[] } | undefined)?.ticked ?? members);
    const own = (await this.teachings.at(teacher.id, uai)).flatMap(({ kind, name }) => (kind === 'class' ? name : []));
    const classes = [...groupBy(pupils, ({ className }) => className)]
      .map(([name, classmates]) => ({
        name,
        pupils: classmates.map((pupil) => ({ ...pupil, isTicked: ticked.has(pupil.id) })),
        ticked: classmates.filter(({ id }) => ticked.has(id)).length,
      }))
      .sort((left, right) => Number(own.includes(right.name)) - Number(own.includes(left.name)));
    sendPage(response, 'group-members', {
      group,
      classes,
      shown: members.join(' '),
      heading: group ? `Élèves du groupe ${group.name}` : 'Créer un groupe',
    });
  }
}
