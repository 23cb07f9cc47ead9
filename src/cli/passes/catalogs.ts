import { catalogFor } from '../../access/namespaces.ts';
import type { CatalogSpec } from '../../api/catalog.ts';
import { isCatalog, isKind } from '../../api/kinds.ts';
import { DEFAULT_CATALOG } from '../../api/names.ts';
import { Problem } from '../../api/problem.ts';
import { connect } from '../../aws/account.ts';
import type { AwsAccount, AwsSettings } from '../../aws/ports.ts';
import type { Manifest } from '../manifests/manifest.ts';

/** The GlueCatalogs among the files, and one connection to each. */
export class Catalogs {
  private readonly accounts = new Map<string, AwsAccount>();
  private readonly candidates: Manifest[];

  constructor(
    private readonly manifests: readonly Manifest[],
    private readonly defaults: AwsSettings,
    private readonly removed: readonly Manifest[],
  ) {
    // A mistyped kind may have been meant as a catalog.
    this.candidates = manifests.filter(({ kind }) => isCatalog({ kind }) || (kind && !isKind(kind)));
  }

  /** Throws CatalogNotFound. */
  resolve(name: string, namespace: string): { account: AwsAccount; catalog?: CatalogSpec } {
    const catalog = this.specOf(name);
    const account = this.accounts.get(name) ?? connect({ ...this.defaults, ...catalog });
    this.accounts.set(name, account);
    const labels = [...this.manifests, ...this.removed].find(
      (each) => each.namespace === namespace,
    )?.namespaceLabels;
    return { account, catalog: catalogFor(catalog, namespace, labels) };
  }

  close(): void {
    for (const account of this.accounts.values()) account.close();
  }

  private specOf(name: string): CatalogSpec | undefined {
    const named = this.candidates.filter((candidate) => candidate.name === name);
    const [valid] = named.flatMap(({ resource }) => (isCatalog(resource) ? [resource] : []));
    if (valid) return valid.spec;
    // Falling back from a broken `default` would write to another account than the files mean.
    const broken = named[0] ?? this.candidates.find((candidate) => candidate.name === undefined);
    if (!broken && this.removed.some((manifest) => isCatalog(manifest) && manifest.name === name)) {
      const cure = 'Keep it until the resources that use it have gone.';
      throw new Problem('CatalogNotFound', `The GlueCatalog ${name} is removed by this change. ${cure}`);
    }
    if (!broken && name === DEFAULT_CATALOG) return undefined;
    const cure = broken
      ? `Correct ${broken.file}:${broken.line}.`
      : 'Add its file with -f, or correct catalogRef.';
    throw new Problem('CatalogNotFound', `There is no valid GlueCatalog ${name} among the files. ${cure}`);
  }
}
