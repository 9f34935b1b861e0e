import { SchoolsService } from '../../../establishments/schools.service';
import { uaiArgument } from '../../../establishments/uai-argument';
import { OPERATOR } from '../../../platform/audit/audit';
import type { CommandLine } from '../../../platform/cli/command-line';
import { fields, table } from '../../../platform/cli/table';
import { CommandError } from '../../../platform/errors';
import { isoDate } from '../../../platform/time';
import { RosterService } from '../../pupils/roster.service';
import { TEACHER_ARGUMENT } from '../teacher.commands';
import { TeachersService } from '../teachers.service';
import { MembersService } from './members.service';
import { MembershipsService } from './memberships.service';

export function membershipCommands(cli: CommandLine): void {
  cli
    .command('school show', 'Show a school, its mode, its teachers and how many pupils it has', 'school show 0350028R')
    .argument('<uai>', 'the school', uaiArgument)
    .action((uai: string) =>
      cli.run(async (app) => {
        const { name, town, entSince } = await app.get(SchoolsService).require(uai);
        const roster = await app.get(RosterService).of(uai);
        const count = (kind: string) => roster.filter((pupil) => pupil.kind === kind).length;
        const pupils = { ent: count('ent'), classic: count('classique'), manual: count('manuel') };
        const teachers = (await app.get(MembersService).of(uai)).map(
          ({ id, email, lastName, firstName, grantedAt, disabledAt }) => {
            return {
              email,
              lastName,
              firstName,
              status: disabledAt ? 'disabled' : grantedAt ? 'active' : 'waiting',
              id,
            };
          },
        );
        const summary = fields({
          School: uai,
          Name: name,
          Town: town,
          Mode: entSince ? `ENT, since ${isoDate(entSince)}` : 'classic',
          Pupils: `${pupils.ent} ENT, ${pupils.classic} classic, ${pupils.manual} manual`,
        });
        const rows = teachers.map((teacher) => Object.values(teacher));
        return {
          json: { uai, name, town, mode: entSince ? 'ent' : 'classic', pupils, teachers },
          text: `${summary}\n\nTeachers:\n${table(['MAIL', 'LAST NAME', 'FIRST NAME', 'STATUS', 'ID'], rows)}`,
        };
      }),
    );

  const changes = {
    approve: {
      description: 'Let a waiting teacher manage a school',
      apply: (service: MembershipsService, id: string, uai: string) => service.answer(id, uai, true, OPERATOR),
      outcome: 'now manages',
      obstacle: 'is not waiting for',
    },
    'remove-teacher': {
      description: 'Take a school away from a teacher, or turn down their request',
      apply: (service: MembershipsService, id: string, uai: string) => service.remove(id, uai, OPERATOR),
      outcome: 'no longer belongs to',
      obstacle: 'does not belong to',
    },
  };
  for (const [verb, { description, apply, outcome, obstacle }] of Object.entries(changes)) {
    cli
      .command(`school ${verb}`, description, `school ${verb} 0350028R claire.martin@ac-rennes.fr`)
      .argument('<uai>', 'the school', uaiArgument)
      .argument(...TEACHER_ARGUMENT)
      .action((uai: string, reference: string) =>
        cli.run(async (app) => {
          const { id, email } = await app.get(TeachersService).require(reference);
          if (!(await apply(app.get(MembershipsService), id, uai))) {
            throw new CommandError('NOT_FOUND', `${email} ${obstacle} ${uai}: see \`school show ${uai}\``);
          }
          return { json: { uai, teacher: id }, text: `${email} ${outcome} ${uai}.` };
        }),
      );
  }
}
