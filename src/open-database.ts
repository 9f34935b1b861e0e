import type { DataSource } from 'typeorm';
import { messageOf, Refusal } from './basics';
import { ENTITIES } from './entities';
import { createDataSource, PLATFORM_REFUSALS } from './platform';

export async function openDatabase(databaseUrl: string): Promise<DataSource> {
  try {
    return await (await createDataSource(databaseUrl, ENTITIES)).initialize();
  } catch (error) {
    const detail = `cannot open the database of DATABASE_URL: ${messageOf(error)}`;
    throw new Refusal(PLATFORM_REFUSALS.DATABASE_UNAVAILABLE, { detail });
  }
}
