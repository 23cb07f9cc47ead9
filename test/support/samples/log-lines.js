const BALANCED =
  '"GET https://shop.example.com:443/cart?id=1 HTTP/1.1" "curl/8.4.0" ECDHE-RSA-AES128-GCM-SHA256 TLSv1.2';
const COMMON = '192.0.2.7 - ada [01/Mar/2024:10:00:00 +0000] "GET /a?b=1 HTTP/1.1" 200 512';

/** One invented line for each ready pattern. */
export const LOG_LINES = {
  ALB_ACCESS_LOG: `https 2024-03-01T10:00:00.123456Z app/shop/0a1b 192.0.2.7:4711 10.0.0.1:80 0.001 0.020 0.000 200 200 34 366 ${BALANCED} arn:aws:elasticloadbalancing:eu-west-1:111122223333:targetgroup/shop/0a "Root=1-abc" "shop.example.com" "-" 0 2024-03-01T10:00:00.100000Z "forward" "-" "-" "10.0.0.1:80" "200" "-" "-" TID_1`,
  ELB_ACCESS_LOG: `2024-03-01T10:00:00.123456Z shop 192.0.2.7:4711 10.0.0.1:80 0.00007 0.001 0.00005 200 200 0 29 ${BALANCED}`,
  NLB_ACCESS_LOG:
    'tls 2.0 2024-03-01T10:00:00 net/shop/0a1b 0c2d 192.0.2.7:4711 10.0.0.1:443 5 - 98 246 - arn:aws:acm:eu-west-1:111122223333:certificate/0a - ECDHE-RSA-AES128-SHA tlsv12 - shop.example.com h2 h2 "h2","http/1.1" 2024-03-01T09:59:58',
  CLOUDWATCH_EXPORT: '2024-03-01T10:00:00.123Z {"level":"info","ms":12}',
  S3_ACCESS_LOG:
    '0a1b sales [01/Mar/2024:10:00:00 +0000] 192.0.2.7 - 3E57 REST.GET.OBJECT a.csv "GET /sales/a.csv HTTP/1.1" 200 - 113 113 7 - "-" "aws-cli/2 Python/3" - aG9zdA== SigV4 ECDHE-RSA-AES128-GCM-SHA256 AuthHeader sales.s3.example.com TLSv1.2 - Yes',
  COMBINEDAPACHELOG: `${COMMON} "-" "Mozilla/5.0 (X11; \\"x\\")"`,
  COMMONAPACHELOG: COMMON,
  SYSLOG5424LINE: '<34>1 2024-03-01T10:00:00.003Z web1 su - ID47 [meta seq="1"] login failed',
  SYSLOGLINE: 'Mar  1 10:00:00 web1 postfix/smtpd[812]: connect from unknown',
};
