import { realSettingsIn } from '../platform';

/** Why the demo, which lets anyone be anyone, must not start here; null if it may. */
export function demoObstacle(env: NodeJS.ProcessEnv): string | null {
  if (env.NODE_ENV?.trim().toLowerCase() === 'production') return 'the demo never starts with NODE_ENV=production';
  const real = realSettingsIn(env);
  return real.length
    ? `the demo never starts beside real settings (${real.join(', ')}, from the environment or .env)`
    : null;
}
