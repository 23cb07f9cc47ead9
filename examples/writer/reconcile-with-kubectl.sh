#!/bin/sh
# This does what `glue-catalog reconcile NAME` does, with kubectl alone.
# If another caller overwrites the annotation first, it times out.
set -eu
table="gluetable/${1:?Usage: reconcile-with-kubectl.sh NAME}"
request="$(date -u +%Y%m%dT%H%M%SZ)-$$"

kubectl annotate --overwrite "$table" "reconcile.gluecatalog.dev/requestedAt=$request"
kubectl wait "$table" --timeout=5m --for="jsonpath={.status.lastHandledReconcileAt}=$request"
kubectl wait "$table" --timeout=0 --for=condition=Ready

rejected="$(kubectl get "$table" -o 'jsonpath={.status.conditions[?(@.type=="Degraded")].message}')"
if [ -n "$rejected" ]; then
  printf '%s\n' "$rejected" >&2
  exit 3
fi
