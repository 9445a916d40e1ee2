#!/usr/bin/env bash
# Publishes dmapf precompiled (ReadyToRun) for this machine, which makes it start several times sooner.
# usage: scripts/publish.sh [FOLDER [dotnet publish options]]      FOLDER defaults to artifacts/dmapf
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
folder=${1:-$root/artifacts/dmapf}
dotnet publish "$root/src/DistributedMapf.Cli" -c Release --use-current-runtime --no-self-contained \
  -p:PublishReadyToRun=true -p:PublishDocumentationFile=false -p:PublishReferencesDocumentationFiles=false -o "$folder" "${@:2}"
