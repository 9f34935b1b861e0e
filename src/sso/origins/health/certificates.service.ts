import { Injectable } from '@nestjs/common';
import { SECOND } from '../../../basics';
import { Background, Database, insertRows, Metrics } from '../../../platform';
import { OriginConnection } from '../origin-connection.entity';
import { SeenCertificate } from './certificate.entity';

/** Knows when each origin's certificate expires. It never calls an ENT: sign-ins and checks tell it. */
@Injectable()
export class CertificatesService {
  /** What this instance's sign-ins last saw, by origin. */
  private readonly noted = new Map<string, number>();

  constructor(
    private readonly db: Database,
    private readonly background: Background,
    metrics: Metrics,
  ) {
    const description = "When the certificate of an enabled origin's server expires, as it was last seen";
    metrics.gaugeBy('ent_certificate_expiry_timestamp_seconds', description, 'origin', () => this.expiriesOfEnabled());
  }

  async byOrigin(): Promise<Map<string, SeenCertificate>> {
    const certificates = await this.db.manager.find(SeenCertificate);
    return new Map(certificates.map((certificate) => [certificate.origin, certificate]));
  }

  async save(origin: string, validUntil: number): Promise<void> {
    const certificate = { origin, validUntil, seenAt: Date.now() };
    await this.db.write((manager) => insertRows(manager, SeenCertificate, [certificate], ['validUntil', 'seenAt']));
  }

  /**
   * For a sign-in, which does not wait. It saves only a date that is new to this instance: a connection may outlive its
   * certificate, and must not overwrite what a check has seen since.
   */
  note(origin: string, validUntil: number | undefined): void {
    if (!validUntil || validUntil === this.noted.get(origin)) return;
    this.noted.set(origin, validUntil);
    const saving = this.save(origin, validUntil).catch((error: unknown) => {
      // So that the next sign-in tries again.
      this.noted.delete(origin);
      throw error;
    });
    this.background.run('save-certificate', saving);
  }

  private async expiriesOfEnabled(): Promise<Map<string, number>> {
    const certificates = await this.byOrigin();
    const expiries = new Map<string, number>();
    for (const { id } of await this.db.manager.findBy(OriginConnection, { enabled: true })) {
      const certificate = certificates.get(id);
      if (certificate) expiries.set(id, Math.floor(certificate.validUntil / SECOND));
    }
    return expiries;
  }
}
