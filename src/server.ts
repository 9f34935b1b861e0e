import { once } from 'node:events';
import { createServer, IncomingMessage, ServerResponse, type Server } from 'node:http';
import { setFlagsFromString } from 'node:v8';
import type { INestApplication } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import express, { type Express, type RequestHandler, type Router } from 'express';
import { collectDefaultMetrics } from 'prom-client';
import { AppModule } from './app.module';
import { CommandError, HOUR, messageOf, Refusal, SECOND } from './basics';
import { openDatabase } from './open-database';
import {
  ASSETS_FOLDER,
  Background,
  configureHttp,
  log,
  Metrics,
  PLATFORM_REFUSALS,
  requireCurrentSchema,
  SchemaWatch,
  VERSION,
  type Settings,
} from './platform';
import { LOGOUT_PATH, MAX_LOGOUT_BYTES, SIGN_IN_LINK_PATH } from './sso';

/** Longer than a proxy keeps an idle connection, so that it never sends a request down one being closed. */
const KEEP_ALIVE = 75 * SECOND;
const SHUTDOWN_GRACE = 25 * SECOND;

interface Hooks {
  /** Adds routes ahead of the connector's own. */
  prepare?: (app: INestApplication, http: Express) => void | Promise<void>;
  listening?: () => void;
}

/** Serves until SIGTERM or SIGINT, then finishes the requests and jobs under way. */
export async function serve(settings: Settings, { prepare, listening }: Hooks = {}): Promise<void> {
  // With memory to spare, V8 lets the heap reach four times what is live: 120 MB more, for no speed.
  setFlagsFromString('--heap-growing-percent=30');
  // After seconds of quiet, V8 shrinks the heap and drops optimised code, so the next class would meet a cold server.
  setFlagsFromString(`--gc-memory-reducer-start-delay-ms=${HOUR}`);
  const dataSource = await openDatabase(settings.databaseUrl, 'serving');
  await requireCurrentSchema(dataSource);

  const http = express();
  configureHttp(http, settings);
  http.use('/assets', assets());
  // Some ENTs send their single logout with no content type, or with a wrong one.
  for (const path of [SIGN_IN_LINK_PATH, `${LOGOUT_PATH}/:origin`])
    http.post(path, express.raw({ type: () => true, limit: MAX_LOGOUT_BYTES }));
  // A teacher may tick every pupil that a page shows.
  http.use(
    ['/schools/:uai/selection', '/schools/:uai/groups', '/schools/:uai/waiting/likely'],
    express.urlencoded({ extended: false, limit: '300kb', parameterLimit: 4000 }),
  );
  http.use(express.urlencoded({ extended: false }));
  const options = { logger: false, bodyParser: false, abortOnError: false } as const;
  const app = await NestFactory.create(AppModule.forRoot(settings, dataSource), new ExpressAdapter(http), options);
  http.use(refuseOnAnotherSchema(app.get(SchemaWatch)));
  await prepare?.(app, http);
  await app.init();
  collectDefaultMetrics({ register: app.get(Metrics) });

  const stopAsked = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
  const server = await listen(http, settings);
  const background = app.get(Background);
  background.start();
  log.info({
    event: 'listening',
    version: VERSION,
    host: settings.host,
    port: settings.port,
    publicUrl: settings.publicUrl,
  });
  listening?.();

  await stopAsked;
  log.info({ event: 'stopping' });
  await drain(server);
  await background.stop();
  await app.close();
  await dataSource.destroy();
}

function refuseOnAnotherSchema(schema: SchemaWatch): RequestHandler {
  return (request, _response, next) => {
    const isRefused = schema.hasMoved && !/^\/(health\/|metrics$)/.test(request.path);
    next(isRefused ? new Refusal(PLATFORM_REFUSALS.SCHEMA_CHANGED) : undefined);
  };
}

function assets(): Router {
  const caching = { maxAge: '1h' };
  return express
    .Router()
    .get('/pico.css', (_request, response) => {
      response.sendFile(require.resolve('@picocss/pico/css/pico.min.css'), { ...caching, dotfiles: 'allow' });
    })
    .use(express.static(ASSETS_FOLDER, caching));
}

async function listen(http: Express, { host, port }: Settings): Promise<Server> {
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE, ...messageClasses(http) }, http);
  try {
    await once(server.listen({ host, port, backlog: 4096 }), 'listening');
    return server;
  } catch (error) {
    throw new CommandError('CANNOT_LISTEN', `cannot listen on HOST and PORT: ${messageOf(error)}`);
  }
}

/**
 * Express swaps the prototype of every request and response, after which V8 optimises no code that touches them, Node's
 * own included. Built from these classes, they have Express's prototype from the start.
 */
function messageClasses(http: Express) {
  class Request extends IncomingMessage {}
  class Response<Incoming extends IncomingMessage> extends ServerResponse<Incoming> {}
  http.request = Object.setPrototypeOf(Request.prototype, http.request) as Express['request'];
  http.response = Object.setPrototypeOf(Response.prototype, http.response) as Express['response'];
  return { IncomingMessage: Request, ServerResponse: Response };
}

async function drain(server: Server): Promise<void> {
  server.prependListener('request', (_request, response) => response.setHeader('Connection', 'close'));
  const closingIdle = setInterval(() => server.closeIdleConnections(), 100);
  const givingUp = setTimeout(() => server.closeAllConnections(), SHUTDOWN_GRACE);
  await new Promise((closed) => server.close(closed));
  clearInterval(closingIdle);
  clearTimeout(givingUp);
}
