const HEX = '[0-9A-Fa-f]';
const OCTET = String.raw`(?:25[0-5]|2[0-4]\d|[01]?\d?\d)`;
const LABEL = String.raw`[0-9A-Za-z][\w-]*`;
const quotedBy = (quote: string): string => String.raw`${quote}(?:[^${quote}\\]|\\.)*${quote}`;

/** Words as they are written in logs: in lower case, with a capital, or in capitals. */
function spellings(words: string): string {
  const forms = words
    .split(' ')
    .flatMap((word) => [word, word.charAt(0).toUpperCase() + word.slice(1), word.toUpperCase()]);
  return `(?:${forms.join('|')})`;
}

/**
 * The patterns that Athena and Glue know by the same names, restated without look-around so that they run in
 * linear time. None captures a column, so the SerDe's own definitions can stand in for them.
 */
export const BASE_PATTERNS: Record<string, string> = {
  WORD: String.raw`\b\w+\b`,
  NOTSPACE: String.raw`\S+`,
  SPACE: String.raw`\s*`,
  DATA: '.*?',
  GREEDYDATA: '.*',
  QUOTEDSTRING: `(?:${['"', "'", '`'].map(quotedBy).join('|')})`,
  QS: '%{QUOTEDSTRING}',
  USERNAME: String.raw`[\w.-]+`,
  USER: '%{USERNAME}',
  UUID: `${HEX}{8}(?:-${HEX}{4}){3}-${HEX}{12}`,
  PROG: String.raw`[\w./%-]+`,
  LOGLEVEL: spellings(
    'trace debug info notice warning warn error err critical crit alert fatal severe emergency emerg',
  ),

  INT: String.raw`[-+]?\d+`,
  POSINT: String.raw`\b[1-9]\d*\b`,
  NONNEGINT: String.raw`\b\d+\b`,
  BASE10NUM: String.raw`[-+]?(?:\d*\.)?\d+`,
  NUMBER: '%{BASE10NUM}',
  BASE16NUM: `[-+]?(?:0x)?${HEX}+`,
  BASE16FLOAT: String.raw`[-+]?(?:0x)?(?:${HEX}*\.)?${HEX}+\b`,

  COMMONMAC: `${HEX}{2}(?::${HEX}{2}){5}`,
  WINDOWSMAC: `${HEX}{2}(?:-${HEX}{2}){5}`,
  CISCOMAC: String.raw`${HEX}{4}(?:\.${HEX}{4}){2}`,
  MAC: '%{COMMONMAC}|%{WINDOWSMAC}|%{CISCOMAC}',
  IPV4: String.raw`${OCTET}(?:\.${OCTET}){3}`,
  IPV6: String.raw`(?:(?:${HEX}{1,4}:){6}(?:%{IPV4}|${HEX}{1,4}:${HEX}{1,4})|(?:${HEX}{1,4}(?::${HEX}{1,4})*)?::(?:${HEX}{1,4}:)*(?:%{IPV4}|${HEX}{1,4})?)(?:%\w+)?`,
  IP: '%{IPV6}|%{IPV4}',
  HOSTNAME: String.raw`\b${LABEL}(?:\.${LABEL})*\.?`,
  HOST: '%{HOSTNAME}',
  // A host name's letters cover IPv4 as well.
  IPORHOST: '%{HOSTNAME}|%{IPV6}',
  SYSLOGHOST: '%{IPORHOST}',

  UNIXPATH: String.raw`/(?:[\w/%!$@:.,~-]|\\.)*`,
  WINPATH: String.raw`(?:[A-Za-z]+:|\\)\\[^?*]*`,
  PATH: '%{UNIXPATH}|%{WINPATH}',
  TTY: String.raw`/dev/(?:pts|tty)\w*/?\d+`,
  URIPROTO: String.raw`[A-Za-z]+(?:\+[A-Za-z+]+)?`,
  URIPATH: String.raw`/[\w/$.+!*'(){},~:;=@#%-]*`,
  URIPARAM: String.raw`\?[\w/$.+!*'(){},~:;=@#%|&?\[\]-]*`,
  URIPATHPARAM: '%{URIPATH}%{URIPARAM}?',

  YEAR: String.raw`\d\d(?:\d\d)?`,
  MONTH: String.raw`\b(?:January|February|March|April|May|June|July|August|September|October|November|December|Jan|Feb|Mar|Apr|Jun|Jul|Aug|Sep|Oct|Nov|Dec)\b`,
  MONTHNUM: '1[0-2]|0?[1-9]',
  MONTHNUM2: '1[0-2]|0[1-9]',
  MONTHDAY: String.raw`3[01]|[12]\d|0?[1-9]`,
  DAY: '(?:Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day|Mon|Tue|Wed|Thu|Fri|Sat|Sun',
  HOUR: String.raw`2[0-3]|[01]?\d`,
  MINUTE: String.raw`[0-5]\d`,
  SECOND: String.raw`(?:60|[0-5]?\d)(?:[.,:]\d+)?`,
  TIME: '%{HOUR}:%{MINUTE}:%{SECOND}',
  TZ: 'UTC|[ECMP][DS]T',
  DATE_US: '%{MONTHNUM}[-/]%{MONTHDAY}[-/]%{YEAR}',
  DATE_EU: '%{MONTHDAY}[-/.]%{MONTHNUM}[-/.]%{YEAR}',
  ISO8601_SECOND: '%{SECOND}',
  ISO8601_TIMEZONE: 'Z|[-+]%{HOUR}:?%{MINUTE}',
  TIMESTAMP_ISO8601:
    '%{YEAR}-%{MONTHNUM}-%{MONTHDAY}[ T]%{HOUR}:?%{MINUTE}(?::?%{SECOND})?%{ISO8601_TIMEZONE}?',
  DATESTAMP_RFC822: '%{DAY} %{MONTH} %{MONTHDAY} %{YEAR} %{TIME} %{TZ}',
  DATESTAMP_RFC2822: '%{DAY}, %{MONTHDAY} %{MONTH} %{YEAR} %{TIME} %{ISO8601_TIMEZONE}',
  DATESTAMP_OTHER: '%{DAY} %{MONTH} %{MONTHDAY} %{TIME} %{TZ} %{YEAR}',
  DATESTAMP_EVENTLOG: '%{YEAR}%{MONTHNUM2}%{MONTHDAY}%{HOUR}%{MINUTE}%{SECOND}',
  SYSLOGTIMESTAMP: '%{MONTH} +%{MONTHDAY} %{TIME}',
  HTTPDATE: '%{MONTHDAY}/%{MONTH}/%{YEAR}:%{TIME} %{INT}',
};
