import type { DataSource } from 'typeorm';
import { messageOf, Refusal } from './basics';
import { ENTITIES } from './entities';
import { createDataSource, PLATFORM_REFUSALS, type Workload } from './platform';

export async function openDatabase(databaseUrl: string, workload: Workload): Promise<DataSource> {
  try {
    const dataSource = await createDataSource(databaseUrl, ENTITIES, workload);
    return await dataSource.initialize();
  } catch (error) {
    const detail = `cannot open the database of DATABASE_URL: ${messageOf(error)}`;
    throw new Refusal(PLATFORM_REFUSALS.DATABASE_UNAVAILABLE, { detail });
  }
}
