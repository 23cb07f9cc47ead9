import { parser } from '@prometheus-io/lezer-promql';
import { Metrics } from '../../../src/operator/metrics.ts';
import { render } from './chart.js';

const enabled = { enabled: true };
const objects = await render({ shards: ['big'], serviceMonitor: enabled, prometheusRule: enabled, dashboard: enabled });
const only = (kind) => objects.find((object) => object.kind === kind);

const dashboard = JSON.parse(only('ConfigMap').data['glue-catalog-operator.json']);
const panelQueries = dashboard.panels.flatMap(({ title, targets }) =>
  targets.map(({ expr, legendFormat = '' }) => [title, expr.replaceAll('$__rate_interval', '5m'), legendFormat]),
);
const alerts = only('PrometheusRule').spec.groups[0].rules;
const alertQueries = alerts.map(({ alert, expr, annotations }) => [alert, expr, annotations.summary]);

const targetLabels = ['job', ...only('ServiceMonitor').spec.endpoints[0].relabelings.map((rule) => rule.targetLabel)];
const labelsByMetric = new Map(
  new Metrics().registry
    .getMetricsAsArray()
    .map(({ name, type, labelNames }) =>
      type === 'histogram' ? [`${name}_bucket`, [...labelNames, 'le']] : [name, labelNames],
    ),
);

function tokens(query, type) {
  const found = [];
  const tree = parser.configure({ strict: true }).parse(query);
  tree.iterate({ enter: ({ name, from, to }) => void (name === type && found.push(query.slice(from, to))) });
  return found;
}

test.each([...panelQueries, ...alertQueries])('%s uses metrics and labels that exist', (_, query, caption) => {
  const metrics = tokens(query, 'Identifier');
  expect(metrics).not.toEqual([]);
  for (const metric of metrics) expect([...labelsByMetric.keys()]).toContain(metric);

  const known = [...targetLabels, ...metrics.flatMap((metric) => labelsByMetric.get(metric))];
  const captioned = [...caption.matchAll(/{{(?: \$labels\.)?(\w+)/g)].map(([, label]) => label);
  for (const label of [...tokens(query, 'LabelName'), ...captioned]) expect(known).toContain(label);
});

test("the dashboard shows every one of the operator's metrics", () => {
  const shown = new Set(panelQueries.flatMap(([, query]) => tokens(query, 'Identifier')));
  expect(shown).toEqual(new Set([...labelsByMetric.keys()].filter((name) => name.startsWith('gluecatalog_'))));
});

test("the dashboard's namespaces come from a label that exists", () => {
  const { query } = dashboard.templating.list.find(({ name }) => name === 'namespace');
  const [, metric, label] = /^label_values\((\w+), (\w+)\)$/.exec(query);
  expect(labelsByMetric.get(metric)).toContain(label);
});

test('every shard is scraped, and has an alert for when it has no leader', () => {
  const service = only('Service');
  expect(service.metadata.labels).toMatchObject(only('ServiceMonitor').spec.selector.matchLabels);
  const pods = objects.filter(({ kind }) => kind === 'Deployment').map(({ spec }) => spec.template.metadata.labels);
  expect(pods).toMatchObject([service.spec.selector, service.spec.selector]);
  expect(alerts.filter(({ alert }) => alert === 'GlueCatalogNoLeader').map(({ expr }) => expr)).toEqual(
    pods.map((labels) =>
      expect.stringContaining(`job="${service.metadata.name}", component="${labels['app.kubernetes.io/component']}"`),
    ),
  );
});
