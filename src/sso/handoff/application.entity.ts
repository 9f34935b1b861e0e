import { Entity } from 'typeorm';
import { DIGEST_LENGTH, KeyColumn, NULLABLE, TextColumn } from '../../platform';

export const MAX_APPLICATION_LENGTH = 32;

@Entity('application')
export class Application {
  @KeyColumn('id', MAX_APPLICATION_LENGTH)
  id!: string;

  @TextColumn('url_service', 500)
  serviceUrl!: string;

  @TextColumn('url_deconnexion', 500, NULLABLE)
  logoutUrl!: string | null;

  /** Empty for an application that redeems its tickets with no secret. */
  @TextColumn('secret', DIGEST_LENGTH)
  secretDigest!: string;
}
