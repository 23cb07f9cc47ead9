const words = (...names: string[]): string[] => names.map((name) => `%{NOTSPACE:${name}}`);
const quoted = (...names: string[]): string[] => names.map((name) => `"%{INSIDE_QUOTES:${name}}"`);
/** The dash of a missing number stays outside the capture, where no SerDe tries to convert it. */
const numbers = (type: string, ...names: string[]): string[] =>
  names.map((name) => `(?:%{NUMBER:${name}:${type}}|-)`);
const endpoint = (name: string): string => `(?:%{NOTSPACE:${name}_ip}:%{INT:${name}_port:int}|-)`;

/** AWS appends fields over the years: older lines lack the `later` ones, and newer lines may have more. */
function logLine(fields: string[], later: string[]): string {
  return `^${fields.join(' ')}${later.map((field) => `(?: ${field})?`).join('')}`;
}

function balancerFields(backend: string): string[] {
  return [
    '%{TIMESTAMP_ISO8601:time}',
    '%{NOTSPACE:elb}',
    endpoint('client'),
    endpoint(backend),
    ...numbers('double', 'request_processing_time', `${backend}_processing_time`, 'response_processing_time'),
    ...numbers('int', 'elb_status_code', `${backend}_status_code`),
    ...numbers('long', 'received_bytes', 'sent_bytes'),
    '"%{NOTSPACE:request_verb} %{DATA:request_url} %{UNQUOTED_WORD:request_proto} ?"',
  ];
}

const CLIENT_FIELDS = [...quoted('user_agent'), ...words('ssl_cipher', 'ssl_protocol')];

/**
 * Patterns whose definitions are sent to the SerDe: those that it may lack, and those that capture columns,
 * because it fills columns by position. It pastes a definition in as it is, so alternatives need brackets.
 */
export const READY_PATTERNS: Record<string, string> = {
  BOOLEAN: '(?i:true|false)',
  INSIDE_QUOTES: String.raw`[^"\\]*(?:\\.[^"\\]*)*`,
  UNQUOTED_WORD: '[^" ]+',
  EMAILLOCALPART: String.raw`[\w.+=:-]+`,
  EMAILADDRESS: '%{EMAILLOCALPART}@%{HOSTNAME}',
  HTTPDUSER: '(?:%{EMAILADDRESS}|%{USER})',
  DATE: '(?:%{DATE_US}|%{DATE_EU})',
  DATESTAMP: '%{DATE}[ -]%{TIME}',
  DATESTAMP_US: '%{DATE_US}[ -]%{TIME}',
  DATESTAMP_EU: '%{DATE_EU}[ -]%{TIME}',
  CISCOTIMESTAMP: '%{MONTH} +%{MONTHDAY} %{TIME}',
  HOSTPORT: '%{IPORHOST}:%{POSINT}',
  URIHOST: '%{IPORHOST}(?::%{POSINT:port})?',
  URI: '%{URIPROTO}://(?:%{USER}(?::[^@]*)?@)?(?:%{URIHOST})?(?:%{URIPATHPARAM})?',

  SYSLOGPROG: String.raw`%{PROG:program}(?:\[%{POSINT:pid}\])?`,
  SYSLOGFACILITY: '<%{NONNEGINT:facility}.%{NONNEGINT:priority}>',
  SYSLOGBASE: '%{SYSLOGTIMESTAMP:timestamp} (?:%{SYSLOGFACILITY} )?%{SYSLOGHOST:logsource} %{SYSLOGPROG}:',
  MESSAGESLOG: '%{SYSLOGBASE} %{DATA}',
  SYSLOGTIME: '(?:%{SYSLOGTIMESTAMP}|%{TIMESTAMP_ISO8601})',
  SYSLOGLINE: String.raw`^(?:<\d+>)?%{SYSLOGTIME:timestamp} %{SYSLOGHOST:logsource} %{SYSLOGPROG}: ?%{GREEDYDATA:message}`,
  SYSLOG5424DATA: String.raw`(?:-|(?:\[(?:[^\]\\]|\\.)*\])+)`,
  SYSLOG5424LINE: [
    '^<%{NONNEGINT:priority:int}>%{NONNEGINT:version:int}',
    ...words('timestamp', 'logsource', 'program', 'pid', 'message_id'),
    '%{SYSLOG5424DATA:structured_data} ?%{GREEDYDATA:message}',
  ].join(' '),

  // Column names, order and types are those of the tables that crawlers make from Apache logs.
  COMMONAPACHELOG: [
    '%{IPORHOST:clientip}',
    ...words('ident', 'auth'),
    String.raw`\[%{HTTPDATE:timestamp}\]`,
    '"(?:%{WORD:verb} %{NOTSPACE:request}(?: HTTP/%{NUMBER:httpversion})?|%{DATA:rawrequest})"',
    '%{NUMBER:response}',
    '(?:%{NUMBER:bytes}|-)',
  ].join(' '),
  COMBINEDAPACHELOG: '%{COMMONAPACHELOG} %{QS:referrer} %{QS:agent}',

  S3_ACCESS_LOG: logLine(
    [
      ...words('bucket_owner', 'bucket'),
      String.raw`\[%{HTTPDATE:time}\]`,
      ...words('remote_ip', 'requester', 'request_id', 'operation', 'key'),
      '(?:"%{DATA:request_uri}"|-)',
      ...numbers('int', 'http_status'),
      ...words('error_code'),
      ...numbers('long', 'bytes_sent', 'object_size', 'total_time', 'turnaround_time'),
      '(?:"%{DATA:referrer}"|-)',
      '(?:"%{DATA:user_agent}"|-)',
      ...words('version_id'),
    ],
    [
      ...words('host_id', 'signature_version', 'cipher_suite', 'authentication_type', 'host_header'),
      ...words('tls_version', 'access_point_arn', 'acl_required'),
    ],
  ),
  ELB_ACCESS_LOG: logLine(balancerFields('backend'), CLIENT_FIELDS),
  ALB_ACCESS_LOG: logLine(
    ['%{WORD:type}', ...balancerFields('target'), ...CLIENT_FIELDS],
    [
      ...words('target_group_arn'),
      ...quoted('trace_id', 'domain_name', 'chosen_cert_arn'),
      ...words('matched_rule_priority', 'request_creation_time'),
      ...quoted('actions_executed', 'redirect_url', 'error_reason', 'target_port_list'),
      ...quoted('target_status_code_list', 'classification', 'classification_reason'),
      ...words('conn_trace_id'),
    ],
  ),
  NLB_ACCESS_LOG: logLine(
    [
      ...words('type', 'version'),
      '%{TIMESTAMP_ISO8601:time}',
      ...words('elb', 'listener'),
      endpoint('client'),
      endpoint('destination'),
      ...numbers('long', 'connection_time', 'tls_handshake_time', 'received_bytes', 'sent_bytes'),
      ...words('incoming_tls_alert', 'chosen_cert_arn', 'chosen_cert_serial', 'tls_cipher'),
      ...words('tls_protocol_version', 'tls_keyexchange', 'domain_name'),
    ],
    words(
      'alpn_fe_protocol',
      'alpn_be_protocol',
      'alpn_client_preference_list',
      'tls_connection_creation_time',
    ),
  ),

  // CloudWatch Logs puts the event's time, always in UTC and to the millisecond, before whatever was logged.
  UTC_MILLISECONDS: String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z`,
  CLOUDWATCH_EXPORT: '^%{UTC_MILLISECONDS:time} %{GREEDYDATA:message}',
};

/** What is tried when `logFormat` is unset. A pattern comes before any that matches only the start of its lines. */
export const KNOWN_LOG_FORMATS = [
  '%{ALB_ACCESS_LOG}',
  '%{ELB_ACCESS_LOG}',
  '%{NLB_ACCESS_LOG}',
  '%{S3_ACCESS_LOG}',
  '%{COMBINEDAPACHELOG}',
  '%{COMMONAPACHELOG}',
  '%{SYSLOG5424LINE}',
  '%{SYSLOGLINE}',
  '%{CLOUDWATCH_EXPORT}',
];
