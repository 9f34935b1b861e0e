// Prints every route that the built connector serves, as Express knows them.
require('reflect-metadata');
const { Settings } = require('../../dist/src/platform/settings');
const { serve } = require('../../dist/src/server');

let router;
void serve(new Settings(process.env), {
  prepare: (_app, http) => ({ router } = http),
  listening() {
    const routes = router.stack.flatMap(({ route }) =>
      route ? Object.keys(route.methods).map((method) => `${method.toUpperCase()} ${route.path}`) : [],
    );
    process.stdout.write(JSON.stringify([...new Set(routes)]), () => process.exit());
  },
});
