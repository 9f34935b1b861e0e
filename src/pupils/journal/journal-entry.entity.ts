import { Column, Entity, Index } from 'typeorm';
import {
  DIGEST_LENGTH,
  ExpiryColumn,
  ID_LENGTH,
  InstantColumn,
  JsonColumn,
  KeyColumn,
  NULLABLE,
  TextColumn,
} from '../../platform';
import type { Action } from './actions';
import type { EntryDetails } from './entry-details';

/** One action on a school's pupils. It holds no pupil's name: the names are in its `JournalChange`s. */
@Entity('historique')
@Index('ix_historique_uai_fait_le', ['uai', 'at'])
export class JournalEntry {
  @KeyColumn('id', DIGEST_LENGTH)
  id!: string;

  @TextColumn('uai', 8)
  uai!: string;

  @InstantColumn('fait_le')
  at!: number;

  @TextColumn('action', 40)
  action!: Action;

  /** A teacher's id, a pupil's, `operator` or `ent`. */
  @TextColumn('auteur', ID_LENGTH)
  actor!: string;

  /** The account concerned, if there is only one. */
  @TextColumn('sujet', ID_LENGTH, NULLABLE)
  subject!: string | null;

  /** How many pupils it changed. */
  @Column('integer', { name: 'eleves' })
  count!: number;

  @JsonColumn('details')
  details!: EntryDetails;

  /** The id of another school's entry, if this one follows from it. Undoing that entry undoes this one too. */
  @Index('ix_historique_cause')
  @TextColumn('cause', DIGEST_LENGTH, NULLABLE)
  cause!: string | null;

  @Column('boolean', { name: 'annulee' })
  undone!: boolean;

  @ExpiryColumn('historique')
  expiresAt!: number;
}
