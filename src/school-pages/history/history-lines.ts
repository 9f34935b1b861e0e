import { Injectable } from '@nestjs/common';
import { DAY, fullName, groupBy, HOUR } from '../../basics';
import { Database, auditEntriesAt, frenchCount, parisDay } from '../../platform';
import { JournalService, RosterService, type JournalEntry } from '../../pupils';
import { TeachersService } from '../../teachers';
import { EntryAuthors } from './entry-authors';
import { labelOf, summaryOf } from './journal-view';

const SHOWN = 100;

/** What the page tells of the audit trail, beside the journal. Until version 1.2.0, that had no change of mode. */
const OTHER_DEEDS: Record<string, string> = {
  'school.left': 'Retrait d’un professeur',
  'school.auto-admit': 'Admission automatique activée',
  'school.no-auto-admit': 'Admission automatique désactivée',
};

/** An entry, which may stand for several `alike` of the same day. */
const eventOf = (entry: JournalEntry, alike = 1) => ({ ...entry, entry, alike });

/** The lines of a school's Historique page. */
@Injectable()
export class HistoryLines {
  constructor(
    private readonly db: Database,
    private readonly journal: JournalService,
    private readonly authors: EntryAuthors,
    private readonly roster: RosterService,
    private readonly teachers: TeachersService,
  ) {}

  /** One page, latest first, from the rank `from`. What sign-ins did in a day is one line, unless that `day` is asked for. */
  async of(uai: string, day: string, from: number) {
    const events = day ? await this.ofDay(uai, day, from) : await this.latest(uai, from);
    const shown = events.slice(0, SHOWN);

    const subjects = shown.flatMap(({ subject }) => subject ?? []);
    const [pupils, colleagues] = [await this.roster.byIds(uai, subjects), await this.teachers.byIds(subjects)];
    const authorOf = await this.authors.of(shown);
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
      const { entry, alike } = event;
      const dayLine = { day: parisDay(entry.at), summary: frenchCount(alike, 'élève', 'élèves') };
      return { ...common, label: labelOf(entry), ...(alike > 1 ? dayLine : entryLine(entry)) };
    });
    const pageAt = (rank: number) => new URLSearchParams({ ...(day && { day }), from: String(rank) }).toString();
    return {
      lines,
      next: events.length > SHOWN && pageAt(from + SHOWN),
      previous: from > 0 && pageAt(Math.max(0, from - SHOWN)),
    };
  }

  /** A page's worth and one more, to know whether another page follows. */
  private async latest(uai: string, from: number) {
    const limit = from + SHOWN + 1;
    const byPeople = await this.journal.byPeople(uai, limit);
    // Nothing older than a page's worth of those can show, but its day is counted whole.
    const oldest = byPeople[limit - 1]?.at ?? 0;
    const period = { start: oldest - 2 * DAY, end: Date.now() + DAY };
    const hours = (await this.journal.automaticHours(uai, period)).sort((left, right) => right.at - left.at);
    const days = [...groupBy(hours, ({ at, action }) => `${parisDay(at)} ${action}`).values()].slice(0, limit);
    const alike = new Map(
      days.map((ofDay) => [ofDay[0]?.id ?? '', ofDay.reduce((sum, { entries }) => sum + entries, 0)]),
    );
    const entries = [...byPeople, ...(await this.journal.byIds(uai, [...alike.keys()]))];
    const deeds = await auditEntriesAt(this.db.manager, uai, Object.keys(OTHER_DEEDS), limit);
    const events = [
      ...entries.map((entry) => eventOf(entry, alike.get(entry.id))),
      // Those that count pupils are in the journal too.
      ...deeds.filter(({ details }) => details.granted !== 0 && details.pupils === undefined),
    ];
    return events.sort((left, right) => right.at - left.at).slice(from, limit);
  }

  private async ofDay(uai: string, day: string, from: number) {
    const midnight = Date.parse(day) || 0;
    const around = { start: midnight - DAY, end: midnight + 2 * DAY };
    const hours = (await this.journal.automaticHours(uai, around)).filter(({ at }) => parisDay(at) === day);
    if (!hours.length) return [];
    const starts = hours.map(({ at }) => at - (at % HOUR));
    const period = { start: Math.min(...starts), end: Math.max(...starts) + HOUR };
    return (await this.journal.automatic(uai, period, from, SHOWN + 1)).map((entry) => eventOf(entry));
  }
}
