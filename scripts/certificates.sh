#!/usr/bin/env bash
# Makes a certificate authority for one cluster, and a certificate each for its silos, its clients and its Redis.
# usage: scripts/certificates.sh [FOLDER [REDIS_HOST_NAME [HTTPS_HOST_NAME]]]      defaults: silo-config/tls, redis, silo
# Run again, it keeps the authority and renews the rest, for which ca.key must be back in the folder.
set -euo pipefail
folder=${1:-$(dirname "$0")/../silo-config/tls}
redis=${2:-redis}
silo=${3:-silo}
mkdir -p "$folder"
chmod 700 "$folder"
cd "$folder"

# A new authority would shut out every silo and client that still has a certificate from the old one.
if [ ! -f ca.key ] || [ ! -f ca.pem ]; then
  for file in ca.pem ca.key silo.pem client.pem redis.pem; do
    [ ! -e "$file" ] || {
      echo "$folder has $file, but not both ca.key and ca.pem; put them back to renew the certificates, or name an empty folder for a new authority" >&2
      exit 2
    }
  done
fi

# All is made apart and moved in at the end, so that a failure leaves the old files as they were.
made=$(mktemp -d "$PWD/.new-XXXXXX")
trap 'rm -rf "$made"' EXIT
authority=$PWD
[ -f ca.key ] || authority=$made

certify() {
  local name=$1 days=$2 said
  shift 2
  said=$(openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -days "$days" \
    -subj "/CN=dmapf $name" -keyout "$made/$name.key" -out "$made/$name.pem" "$@" 2>&1) || { echo "$said" >&2; exit 1; }
}

sign() {
  certify "$1" 825 -CA "$authority/ca.pem" -CAkey "$authority/ca.key" -addext basicConstraints=critical,CA:FALSE -addext "extendedKeyUsage=$2" "${@:3}"
  # The folder keeps others out; a container's own user must be able to read the file that is mounted into it.
  chmod 644 "$made/$1.key" "$made/$1.pem"
}

[ -f ca.key ] || certify ca 3650 -addext keyUsage=critical,keyCertSign
chmod 644 "$authority/ca.pem"
sign silo serverAuth,clientAuth -addext "subjectAltName=DNS:$silo,DNS:localhost,IP:127.0.0.1"
sign client clientAuth
sign redis serverAuth -addext "subjectAltName=DNS:$redis,DNS:localhost,IP:127.0.0.1"
mv "$made"/* .
echo "wrote certificates to $folder; keep ca.key off the cluster's machines, and bring it back to renew them"
