import { Column, Entity, ForeignKey } from 'typeorm';
import { Ent } from '../../accounts/ent.entity';
import { MAX_ORIGIN_LENGTH } from '../../accounts/login-key';
import { JsonColumn, KeyColumn } from '../../platform/database/columns';
import type { OriginSettings } from './origin-settings';

@Entity('serveur_cas')
export class CasServer {
  @ForeignKey(() => Ent, { name: 'fk_serveur_cas_ent_id', onDelete: 'RESTRICT' })
  @KeyColumn('ent_id', MAX_ORIGIN_LENGTH)
  id!: string;

  @Column('boolean', { name: 'actif' })
  enabled!: boolean;

  @JsonColumn('reglages')
  settings!: OriginSettings;
}

export type Origin = Ent & CasServer;
