#!/usr/bin/env bash
# Installs what the tests need and is missing, builds everything with the analyzers on, and runs every test.
# usage: scripts/test.sh [dotnet test options]       e.g. scripts/test.sh --filter FaultTests
set -euo pipefail
cd "$(dirname "$0")/.."

command -v dotnet >/dev/null || { echo "install the .NET 10 SDK first: https://dotnet.microsoft.com/download" >&2; exit 1; }

missing=()
command -v redis-server >/dev/null || missing+=(redis-server)
command -v git >/dev/null || missing+=(git)
command -v openssl >/dev/null || missing+=(openssl)
command -v python3 >/dev/null || missing+=(python3)
command -v script >/dev/null || missing+=(bsdutils)
command -v "${CHROMIUM:-chromium}" >/dev/null || missing+=(chromium)
if ((${#missing[@]})); then
  command -v apt-get >/dev/null || { echo "install these first: ${missing[*]}" >&2; exit 1; }
  as_root=(env DEBIAN_FRONTEND=noninteractive)
  ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
  echo "installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
fi

# The tests that start processes use the very program that the Docker image holds.
scripts/publish.sh artifacts/dmapf --verbosity quiet
export PUBLISHED_DMAPF=$PWD/artifacts/dmapf/dmapf
dotnet build -c Checked --verbosity quiet

# One project at a time: silos that are starved of the processor look dead to each other.
log=$(mktemp)
trap 'rm -f "$log"' EXIT
status=0
# A shell that runs this in the background has Ctrl-C ignored, which the tests that send it would inherit.
env --default-signal=INT DOTNET_CLI_UI_LANGUAGE=en dotnet test -c Checked --no-build -m:1 -tl:off --blame-hang-timeout 5m --blame-hang-dump-type none \
  --results-directory artifacts/test-results "$@" | tee "$log" || status=$?
awk -v status="$status" '
  /^(Passed|Failed)! +- Failed:/ { failed += $4; passed += $6 }
  END { print passed + 0 " passed, " (status && !failed ? 1 : failed + 0) " failed"; exit !passed }' "$log"
exit "$status"
