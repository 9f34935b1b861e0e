import { Injectable } from '@nestjs/common';
import { fullName, groupBy } from '../../basics';
import { Database, deedsAt, frenchCount, parisDay } from '../../platform';
import type { JournalEntry } from '../pupils/journal/journal-entry.entity';
import { isAutomatic, JournalService } from '../pupils/journal/journal.service';
import { RosterService } from '../pupils/store/roster.service';
import { TeachersService } from '../teachers/teachers.service';
import { labelOf, summaryOf } from './journal-view';

const SHOWN = 100;

/** What the page tells of the audit trail, beside the journal. */
const OTHER_DEEDS: Record<string, string> = {
  'school.left': 'Retrait d’un professeur',
  'school.auto-admit': 'Admission automatique activée',
  'school.no-auto-admit': 'Admission automatique désactivée',
};

/** The lines of a school's Historique page. */
@Injectable()
export class HistoryLines {
  constructor(
    private readonly db: Database,
    private readonly journal: JournalService,
    private readonly roster: RosterService,
    private readonly teachers: TeachersService,
  ) {}

  /** Latest first, from the rank `from`. What sign-ins did in one day is one line, unless that `day` is asked for. */
  async of(uai: string, day: string, from: number) {
    const entries = (await this.journal.of(uai)).filter(
      (entry) => !day || (isAutomatic(entry) && parisDay(entry.at) === day),
    );
    const groups = groupBy(entries, (entry) =>
      !day && isAutomatic(entry) ? `${parisDay(entry.at)} ${entry.action}` : entry,
    );
    const deeds = day ? [] : await deedsAt(this.db.manager, uai, Object.keys(OTHER_DEEDS), SHOWN);
    const events = [
      ...[...groups.values()].flatMap((group) => (group[0] ? { ...group[0], entry: group[0], group } : [])),
      ...deeds.filter(({ details }) => details.granted !== 0),
    ].sort((left, right) => right.at - left.at);
    const shown = events.slice(from, from + SHOWN);

    const subjects = shown.flatMap(({ subject }) => subject ?? []);
    const [pupils, colleagues] = [await this.roster.byIds(uai, subjects), await this.teachers.byIds(subjects)];
    const authorOf = await this.journal.authorsOf(shown);
    const restorable = await this.roster.departureTimes(uai);
    const detailed = await this.journal.withChanges(shown.flatMap((event) => ('entry' in event ? event.entry : [])));
    const entryLine = (entry: JournalEntry) => ({
      entry,
      summary: summaryOf(
        entry,
        pupils.find(({ id }) => id === entry.subject),
      ),
      hasChanges: detailed.has(entry),
      leftAt: restorable.find((time) => time === entry.details.leftAt),
      isReset: entry.action === 'school.reset' || !!entry.details.reset,
    });

    const lines = shown.map((event) => {
      const common = { at: event.at, author: authorOf(event) };
      if (!('entry' in event)) {
        const colleague = colleagues.find(({ id }) => id === event.subject);
        const summary = event.subject && (colleague ? fullName(colleague) : 'Compte supprimé');
        return { ...common, label: OTHER_DEEDS[event.action], summary };
      }
      const { entry, group } = event;
      const dayLine = { day: parisDay(entry.at), summary: frenchCount(group.length, 'élève', 'élèves') };
      return { ...common, label: labelOf(entry), ...(group.length > 1 ? dayLine : entryLine(entry)) };
    });
    const next = new URLSearchParams({ ...(day && { day }), from: String(from + SHOWN) }).toString();
    return { lines, next: events.length > from + SHOWN && next };
  }
}
