// Reverts migrations, latest first, in one process: TypeORM's own command takes a second to load for each.
// With a table's name, it stops as soon as that table exists again.
const ormconfig = require('../../dist/ormconfig');

async function main([table]) {
  const dataSource = await (await ormconfig.default).initialize();
  const hasMigrations = async () => (await dataSource.query('SELECT name FROM migrations')).length > 0;
  const runner = dataSource.createQueryRunner();
  while (await hasMigrations()) {
    if (table && (await runner.hasTable(table))) break;
    await dataSource.undoLastMigration({ transaction: dataSource.options.migrationsTransactionMode ?? 'all' });
  }
  await runner.release();
  await dataSource.destroy();
}

void main(process.argv.slice(2));
