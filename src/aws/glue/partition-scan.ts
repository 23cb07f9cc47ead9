import type { Segment } from '@aws-sdk/client-glue';
import { failedWith } from '../client/call-failed.ts';
import { inParallel } from '../parallel.ts';
import { type Catalog, describeTable } from '../ports.ts';
import type { PageSizes } from './page-sizes.ts';
import { tableFields, throwIfDeleted } from './table-target.ts';
import type { SendGlue } from './transport.ts';

/** Segments are uneven. This share of a page to each leaves most of them within one. */
const SEGMENT_FILL = 0.9;

export function partitionScanner(send: SendGlue, sizes: PageSizes): Catalog['scanPartitions'] {
  return async (table, { expression, expected = 0 }, onPage) => {
    const target = describeTable(table);
    const { perPage, pagesAtOnce } = sizes.of(table);
    async function readPage(
      Expression?: string,
      Segment?: Segment,
      NextToken?: string,
    ): Promise<string | undefined> {
      const input = { ...tableFields(table), MaxResults: perPage, Expression, Segment, NextToken };
      const page = await send('GetPartitions', target, input).catch(throwIfDeleted(target));
      if (page.Partitions?.length) onPage(page.Partitions);
      return page.NextToken || undefined;
    }

    async function scan(filter?: string): Promise<void> {
      let TotalSegments = Math.min(pagesAtOnce, Math.ceil(expected / (perPage * SEGMENT_FILL)));
      if (TotalSegments <= 1) {
        // Most tables fit one page. For the others, starting over in segments beats following one chain of tokens.
        if (!(await readPage(filter))) return;
        TotalSegments = pagesAtOnce;
      }
      const segments = Array.from({ length: TotalSegments }, (_, SegmentNumber) => ({
        SegmentNumber,
        TotalSegments,
      }));
      await inParallel(segments, pagesAtOnce, async (segment, givenUp) => {
        let token: string | undefined;
        do token = await readPage(filter, segment, token);
        while (token && !givenUp());
      });
    }

    try {
      await scan(expression || undefined);
    } catch (error) {
      // An expression only saves work, and Glue refuses one if a stored value is not of its key's type.
      if (!expression || !failedWith(error, 'InvalidInputException')) throw error;
      await scan();
    }
  };
}
