#!/usr/bin/env bash
# Installs what the tests need and is missing, builds everything with analyzers and assertions on, and runs every test.
# With --quick it installs nothing, and leaves out the tests that start processes, pack or use a browser.
# usage: scripts/test.sh [--quick] [dotnet test options]       e.g. scripts/test.sh --filter FaultTests
set -euo pipefail
cd "$(dirname "$0")/.."

command -v dotnet >/dev/null || { echo "install the .NET 10 SDK first: https://dotnet.microsoft.com/download" >&2; exit 1; }

quick=false
filter=
options=()
while (($#)); do
  case $1 in
    --quick) quick=true ;;
    --filter) filter=${2:?--filter needs an expression}; shift ;;
    --filter=*) filter=${1#*=} ;;
    *) options+=("$1") ;;
  esac
  shift
done

install_programs() {
  local missing=() as_root=(env DEBIAN_FRONTEND=noninteractive)
  command -v redis-server >/dev/null || missing+=(redis-server)
  command -v git >/dev/null || missing+=(git)
  command -v openssl >/dev/null || missing+=(openssl)
  command -v python3 >/dev/null || missing+=(python3)
  command -v script >/dev/null || missing+=(bsdutils)
  command -v "${CHROMIUM:-chromium}" >/dev/null || missing+=(chromium)
  ((${#missing[@]})) || return 0
  command -v apt-get >/dev/null || { echo "install these first: ${missing[*]}" >&2; exit 1; }
  ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
  echo "installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

if $quick; then
  filter="Needs!=Processes${filter:+&($filter)}"
else
  install_programs
  # The tests that start processes use the very program that the Docker image holds.
  scripts/publish.sh artifacts/dmapf --verbosity quiet
  export PUBLISHED_DMAPF=$PWD/artifacts/dmapf/dmapf
  # One project at a time: silo processes that are starved of the processor look dead to each other.
  options+=(-m:1)
fi
[[ -z $filter ]] || options+=(--filter "$filter")
dotnet build -c Checked --verbosity quiet

log=$(mktemp)
trap 'rm -f "$log"' EXIT
status=0
# A shell that runs this in the background has Ctrl-C ignored, which the tests that send it would inherit.
env --default-signal=INT DOTNET_CLI_UI_LANGUAGE=en dotnet test -c Checked --no-build -tl:off \
  --blame-hang-timeout 5m --blame-hang-dump-type none --results-directory artifacts/test-results \
  "${options[@]}" | tee "$log" || status=$?
awk -v status="$status" '
  /^(Passed|Failed)! +- Failed:/ { failed += $4; passed += $6 }
  END { print passed + 0 " passed, " (status && !failed ? 1 : failed + 0) " failed"; exit !passed }' "$log"
exit "$status"
