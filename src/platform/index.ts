export { isOperator, OPERATOR, operatorActor, THE_ENT, THE_MAILBOX } from './audit/actors';
export { audit, auditEntriesAt } from './audit/audit';
export { AuditEntry } from './audit/audit-entry.entity';
export { Background } from './background';
export { cached } from './cached';
export {
  asParser,
  dateOption,
  identifierArgument,
  nameOption,
  orEmpty,
  readInputFile,
  secureUrlOption,
  type CommandLine,
  type CommandOutput,
} from './cli/command-line';
export { formatFields, formatTable } from './cli/table';
export { batched, batchedWrite } from './database/batched';
export {
  addToRows,
  filterInChunks,
  findInChunks,
  inChunks,
  insertRows,
  placeholders,
  ROWS_PER_STATEMENT,
} from './database/bulk';
export {
  DIGEST_LENGTH,
  ExpiryColumn,
  ID_LENGTH,
  InstantColumn,
  JsonColumn,
  KeyColumn,
  NULLABLE,
  TextColumn,
} from './database/columns';
export { createDataSource, sqliteFileOf } from './database/data-source';
export { Database } from './database/database';
export type { Workload } from './database/deadlines';
export { forShare, forUpdate, isSqlite, type SqlSum } from './database/engine';
export type { EntityClass } from './database/entity-class';
export { isDenied, isDuplicate, isMissingParent, isUnavailable } from './database/failures';
export { findViewFault } from './database/inscription-view';
export { LostRace } from './database/retries';
export { migrate, requireCurrentSchema } from './database/schema';
export { Incident } from './incidents/incident.entity';
export { INCIDENT_DAYS, Incidents } from './incidents/incidents';
export { Keyring, type SecretName } from './keyring';
export { log } from './log';
export { Metrics } from './monitoring/metrics';
export { SchemaWatch } from './monitoring/schema-watch';
export { PlatformModule } from './platform.module';
export { progressInTenths, type Report } from './progress';
export { PLATFORM_REFUSALS } from './refusals';
export { SIGNATURE_LENGTH } from './secret/secret-keys';
export { SecretWitness } from './secret/secret-witness.entity';
export {
  loadEnvFile,
  readProxyUrl,
  readSetting,
  realSettingsIn,
  settingFaults,
  Settings,
  validSetting,
} from './settings';
export { Throttles } from './throttle/throttles';
export { VERSION } from './version';
export { ASSETS_FOLDER, configureHttp } from './web/configure-http';
export { Cookies } from './web/cookies';
export { csvDownload } from './web/csv';
export { DtoPipe, FieldGroup, Form, hasErrors, readDto, type FormErrors } from './web/dto';
export {
  ComputedField,
  FlagField,
  ListField,
  MaxCharacters,
  NumberField,
  OptionalTextField,
  TextField,
  textsOf,
  type SentFields,
} from './web/dto-fields';
export { ErrorPageFilter, explainError } from './web/error-page.filter';
export { navigation } from './web/navigation';
export { CarriedState, PageStates } from './web/page-state';
export { pagesIn, shareWithTemplates } from './web/pages';
export { ForAnyone, Permission, PermissionGuard } from './web/permission';
export {
  content,
  download,
  json,
  redirect,
  statusOnly,
  type Content,
  type Page,
  type PageState,
  type Redirect,
  type Reply,
} from './web/reply';
export { ReplyInterceptor } from './web/reply.interceptor';
export { fromGuard, requestOf, responseOf, routeOf } from './web/request';
export { CurrentLogLine, type LogLine } from './web/request-log';
export { sendReply, stayInSection } from './web/send-reply';
export { shortened } from './web/shortened';
export { de, frenchCount, withFrenchSpacing } from './web/template-helpers';
