import { Entity, PrimaryColumn } from 'typeorm';
import { DIGEST_LENGTH, ExpiryColumn, JsonColumn, KeyColumn, TextColumn } from '../../platform';

/** What an entry changed beside enrolments: a class or a group, the school's mode, or who has some visits. */
@Entity('historique_objet')
export class JournalPart {
  @KeyColumn('entree_id', DIGEST_LENGTH)
  entryId!: string;

  @PrimaryColumn('integer', { name: 'rang' })
  rank!: number;

  @TextColumn('genre', 10)
  kind!: 'division' | 'mode' | 'transfer';

  /** As the model has it. The results of a transfer are `MovedResult`s. */
  @JsonColumn('contenu')
  content!: object;

  @ExpiryColumn('historique_objet')
  expiresAt!: number;
}
