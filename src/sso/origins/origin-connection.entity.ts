import { Column, Entity, ForeignKey } from 'typeorm';
import { MAX_ORIGIN_LENGTH } from '../../basics';
import { Origin } from '../../establishments';
import { JsonColumn, KeyColumn } from '../../platform';
import type { OriginSettings } from './origin-settings';

/** How to reach an origin's server, and how to read its answers. */
@Entity('serveur_cas')
export class OriginConnection {
  @ForeignKey(() => Origin, { name: 'fk_serveur_cas_ent_id', onDelete: 'RESTRICT' })
  @KeyColumn('ent_id', MAX_ORIGIN_LENGTH)
  id!: string;

  @Column('boolean', { name: 'actif' })
  enabled!: boolean;

  @JsonColumn('reglages')
  settings!: OriginSettings;
}

/** All that is stored about an origin. */
export type ConfiguredOrigin = Origin & OriginConnection;
