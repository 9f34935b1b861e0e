export { importCommand } from './import.command';
export { ImportModule } from './import.module';
export { directoryImportCommand } from './operator-files/directory-import.command';
export { teacherImportCommand } from './operator-files/teacher-import.command';
export { Previews } from './web/previews';
export { serveJobs } from './worker/serve-jobs';
