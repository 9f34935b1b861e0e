import { Injectable } from '@nestjs/common';
import { RosterService, TeachersService } from '../../accounts';
import { fullName, Refusal } from '../../basics';
import { Database, deedsAt, OPERATOR, PLATFORM_REFUSALS, THE_ENT } from '../../platform';
import { ImportRecord } from './import-record.entity';

const SHOWN = 100;

/** What the history tells of the audit trail. */
const DEEDS: Record<string, string> = {
  'pupil.removed': 'Départ',
  'pupils.left': 'Départ',
  'pupils.removed': 'Retrait des comptes inutilisés',
  'pupils.unseen': 'Retrait des élèves inactifs',
  'school.reset': 'Réinitialisation',
  'pupils.restored': 'Rétablissement',
  'pupils.purged': 'Suppression définitive, à la fin du délai',
  'pupils.admitted': 'Admission',
  'school.left': 'Retrait d’un professeur',
  'school.auto-admit': 'Admission automatique activée',
  'school.no-auto-admit': 'Admission automatique désactivée',
  'pupil.login-changed': 'Changement d’identifiant ENT',
};

@Injectable()
export class HistoryService {
  constructor(
    private readonly db: Database,
    private readonly roster: RosterService,
    private readonly teachers: TeachersService,
  ) {}

  async require(uai: string, id: string): Promise<ImportRecord> {
    const record = await this.db.manager.findOneBy(ImportRecord, { uai, id });
    if (!record) throw new Refusal(PLATFORM_REFUSALS.PAGE_NOT_FOUND);
    return record;
  }

  /** Imports and other events, latest first. */
  async of(uai: string) {
    const records = await this.db.manager.find(ImportRecord, { where: { uai }, order: { at: 'DESC' }, take: SHOWN });
    const deeds = (await deedsAt(this.db.manager, uai, Object.keys(DEEDS), SHOWN)).filter(
      ({ details }) => details.granted !== 0,
    );
    const teachers = await this.teachers.byIds([
      ...records.map(({ actor }) => actor),
      ...deeds.flatMap(({ actor, subject }) => [actor, subject ?? actor]),
    ]);
    const names = new Map(teachers.map((teacher) => [teacher.id, fullName(teacher)]))
      .set(OPERATOR, 'Sésamath')
      .set(THE_ENT, 'l’ENT');
    const subjects = await this.roster.byIds(
      uai,
      deeds.flatMap(({ subject }) => subject ?? []),
    );
    const restorable = await this.roster.departureTimes(uai);
    const events = [
      ...records.map((record) => ({ at: record.at, actor: record.actor, record })),
      ...deeds.map(
        ({
          at,
          actor,
          action,
          subject,
          details: { pupils = Number(action.startsWith('pupil.')), results, leftAt },
        }) => ({
          ...{ at, actor, pupils, results, label: DEEDS[action], isReset: action === 'school.reset' },
          colleague: action === 'school.left' && (names.get(subject ?? '') ?? 'Compte supprimé'),
          pupil: subjects.find(({ id }) => id === subject),
          leftAt: restorable.find((time) => time === leftAt),
        }),
      ),
    ];
    return events
      .sort((left, right) => right.at - left.at)
      .map((event) => ({ ...event, author: names.get(event.actor) ?? 'Compte supprimé' }));
  }
}
