#!/usr/bin/env bash
# Rewrites a project's PublicAPI.Unshipped.txt from its source. Review the diff: each line is a promise.
# usage: scripts/update-api.sh src/DistributedMapf.Core
set -euo pipefail
project=${1:?usage: scripts/update-api.sh PROJECT_FOLDER}
list="$project/PublicAPI.Unshipped.txt"
echo '#nullable enable' > "$list"
symbols=$(dotnet build "$project" -c Release --no-incremental --no-dependencies -p:TreatWarningsAsErrors=false |
  sed -n "s/.*RS0016: Symbol '\(.*\)' is not part of the declared.*/\1/p" | LC_ALL=C sort -u)
[ -z "$symbols" ] || echo "$symbols" >> "$list"
