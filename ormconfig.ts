import { ENTITIES } from './src/entities';
import { createDataSource } from './src/platform/database/data-source';
import { loadEnvFile, readSetting } from './src/platform/settings';

loadEnvFile();

export default createDataSource(readSetting(process.env, 'DATABASE_URL'), ENTITIES, 'migration');
