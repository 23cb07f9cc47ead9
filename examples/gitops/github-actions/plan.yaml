# This workflow comments on a pull request with what its manifests would change in Glue.
name: Plan
on:
  pull_request:
    paths: [catalogs/**, sales/**]

permissions:
  contents: read
  id-token: write
  pull-requests: write

jobs:
  plan:
    # A fork gets neither the AWS role nor the right to comment.
    if: github.event.pull_request.head.repo.full_name == github.repository
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 2
      # The checkout is the pull request merged into its base, so its first parent is the base alone.
      - run: git worktree add --detach base HEAD^1
      # Git has no folder once its last manifest is removed, and validate refuses a missing one.
      - run: mkdir -p catalogs sales
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - name: Install
        run: npm install --global "$PACKAGE"
        env:
          # This is the URL of a tarball made with `npm pack`.
          PACKAGE: ${{ vars.GLUE_CATALOG_PACKAGE }}
      - name: Validate
        run: glue-catalog validate -f catalogs -f sales
      - uses: aws-actions/configure-aws-credentials@v4
        with:
          # This role needs the policy deploy/iam/read-only.json.
          role-to-assume: ${{ vars.PLAN_ROLE_ARN }}
          aws-region: eu-west-1
      - name: Plan
        id: plan
        # The cluster id must be the operator's, or every table looks like another cluster's.
        run: glue-catalog plan -f catalogs -f sales --base base/catalogs --base base/sales --cluster-id production > plan.txt 2>&1
      - name: Comment
        if: ${{ !cancelled() && steps.plan.outcome != 'skipped' }}
        run: |
          { echo '````diff'; head -c 60000 plan.txt; echo; echo '````'; } > comment.md
          gh pr comment "$NUMBER" --body-file comment.md --edit-last --create-if-none
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.pull_request.number }}
