#!/usr/bin/env bash
# Runs Redis and N silos on this machine's loopback until Ctrl-C. Jobs are kept from one run to the next.
# usage: scripts/cluster.sh [N]      N defaults to 2
# environment: REDIS_PORT (6379); FIRST_PORT (11111), from which each silo takes three: silo, gateway and HTTP;
#              CLUSTER_FOLDER (artifacts/cluster) for data and logs; PUBLISHED_DMAPF, the program to run instead of a new build
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
silos=${1:-2}
redis_port=${REDIS_PORT:-6379}
folder=${CLUSTER_FOLDER:-$root/artifacts/cluster}
[[ $silos =~ ^[1-9][0-9]?$ ]] || { echo "usage: scripts/cluster.sh [N], with 1 to 99 silos" >&2; exit 2; }
command -v redis-server >/dev/null || { echo "install redis-server first" >&2; exit 1; }
[ -n "${PUBLISHED_DMAPF:-}" ] || "$root/scripts/publish.sh" "$root/artifacts/dmapf" --verbosity quiet
dmapf=${PUBLISHED_DMAPF:-$root/artifacts/dmapf/dmapf}
mkdir -p "$folder"

# Each child gets a process group of its own, so that Ctrl-C reaches this script alone and Redis outlives the silos' drain.
set -m
redis=() members=()
stop() { (($# == 0)) || { kill "$@" || true; wait "$@" || true; } 2>/dev/null; }
trap 'stop ${members[@]+"${members[@]}"}; stop ${redis[@]+"${redis[@]}"}' EXIT
trap 'exit 0' INT TERM

await() {
  until grep -qs "$3" "$2"; do
    kill -0 "$1" 2>/dev/null || { tail -n 5 "$2" >&2; exit 1; }
    sleep 0.1 & wait $!
  done
}

rm -f "$folder"/*.log
redis-server "$root/silo-config/redis.conf" --port "$redis_port" --dir "$folder" </dev/null >"$folder/redis.log" 2>&1 &
redis=($!)
await $! "$folder/redis.log" "Ready to accept"

cores=$(getconf _NPROCESSORS_ONLN)
for ((silo = 0; silo < silos; silo++)); do
  port=$((${FIRST_PORT:-11111} + 3 * silo))
  "$dmapf" silo --config "$root/silo-config/local.json" --redis "127.0.0.1:$redis_port" --workers $((cores > silos ? cores / silos : 1)) \
    --port $port --gateway-port $((port + 1)) --http-port $((port + 2)) </dev/null >"$folder/silo-$silo.log" 2>&1 &
  members+=($!)
done
for silo in "${!members[@]}"; do
  await "${members[silo]}" "$folder/silo-$silo.log" "is ready"
done

echo "$silos silos are ready (processes ${members[*]}; logs in $folder). Use them with --cluster 127.0.0.1:$redis_port, or at http://127.0.0.1:$((${FIRST_PORT:-11111} + 2))"
wait "${members[@]}"
