import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CommandError } from '../basics';
import type { CommandLine } from '../platform';
import { demoObstacle } from './demo-allowed';

export function demoCommand(cli: CommandLine): void {
  cli
    .command('demo', 'Run on loopback with a stand-in ENT, Labomep and inbox, and a throwaway database', 'demo')
    .action(async () => {
      const obstacle = demoObstacle(cli.env);
      if (obstacle) throw new CommandError('BAD_SETTING', obstacle);
      // Loaded only now: a real installation never has the stand-ins in memory.
      const { runDemo } = await import('./run-demo.js');
      const folder = await mkdtemp(join(tmpdir(), 'labomep-demo-'));
      await runDemo(cli, folder).finally(() => rm(folder, { recursive: true, force: true }));
    });
}
