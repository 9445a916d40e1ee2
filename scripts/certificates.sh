#!/usr/bin/env bash
# Makes a certificate authority for one cluster, and a certificate each for its silos, its clients and its Redis.
# usage: scripts/certificates.sh [FOLDER [REDIS_HOST_NAME [HTTPS_HOST_NAME]]]      defaults: silo-config/tls, redis, silo
# Run again, it keeps the authority and renews the rest.
set -euo pipefail
folder=${1:-$(dirname "$0")/../silo-config/tls}
redis=${2:-redis}
silo=${3:-silo}
mkdir -p "$folder"
chmod 700 "$folder"
cd "$folder"

certify() {
  local name=$1 days=$2 said
  shift 2
  said=$(openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -days "$days" \
    -subj "/CN=dmapf $name" -keyout "$name.key" -out "$name.pem" "$@" 2>&1) || { echo "$said" >&2; exit 1; }
}

sign() {
  certify "$1" 825 -CA ca.pem -CAkey ca.key -addext basicConstraints=critical,CA:FALSE -addext "extendedKeyUsage=$2" "${@:3}"
  # The folder keeps others out; a container's own user must be able to read the file that is mounted into it.
  chmod 644 "$1.key" "$1.pem"
}

[ -f ca.key ] || certify ca 3650 -addext keyUsage=critical,keyCertSign
chmod 644 ca.pem
sign silo serverAuth,clientAuth -addext "subjectAltName=DNS:$silo,DNS:localhost,IP:127.0.0.1"
sign client clientAuth
sign redis serverAuth -addext "subjectAltName=DNS:$redis,DNS:localhost,IP:127.0.0.1"
echo "wrote certificates to $folder; keep ca.key off the cluster's machines"
