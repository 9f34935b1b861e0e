// What the worker's process loads first. Nothing here may load Nest or TypeORM.

export { serveJobs } from './serve-jobs';
