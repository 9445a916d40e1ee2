# See docs/cluster.md. Needs DMAPF_REDIS_PASSWORD and DMAPF_TOKEN in the environment, and the files from scripts/certificates.sh.
name: dmapf

x-dmapf: &dmapf
  image: dmapf
  build:
    context: ..
    dockerfile: docker/Dockerfile
  environment:
    DMAPF_REDIS_PASSWORD: ${DMAPF_REDIS_PASSWORD:?choose a password for Redis}
    DMAPF_TOKEN: ${DMAPF_TOKEN:?choose a token for the HTTP API}
  cap_drop: [ALL]
  read_only: true
  tmpfs: [/tmp]

services:
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --maxmemory, 2gb, --maxmemory-policy, noeviction, --save, "",
              --requirepass, "${DMAPF_REDIS_PASSWORD:?choose a password for Redis}", --port, "0", --tls-port, "6379",
              --tls-ca-cert-file, /etc/dmapf/tls/ca.pem, --tls-cert-file, /etc/dmapf/tls/redis.pem, --tls-key-file, /etc/dmapf/tls/redis.key]
    volumes:
      - redis:/data
      - ../silo-config/tls/ca.pem:/etc/dmapf/tls/ca.pem:ro
      - ../silo-config/tls/redis.pem:/etc/dmapf/tls/redis.pem:ro
      - ../silo-config/tls/redis.key:/etc/dmapf/tls/redis.key:ro

  silo:
    <<: *dmapf
    # A silo that the others have declared dead ends its own process, as does one that finds no Redis at its start.
    restart: unless-stopped
    depends_on: [redis]
    stop_grace_period: 30s
    # Each silo's HTTPS gets a port on the host's loopback, which "docker compose port silo 8080" prints.
    ports: ["127.0.0.1::8080"]
    deploy:
      replicas: 2
    volumes:
      - ../silo-config/tls/ca.pem:/etc/dmapf/tls/ca.pem:ro
      - ../silo-config/tls/silo.pem:/etc/dmapf/tls/silo.pem:ro
      - ../silo-config/tls/silo.key:/etc/dmapf/tls/silo.key:ro

  # The command line inside the cluster's network; it starts only with "docker compose run".
  client:
    <<: *dmapf
    profiles: [client]
    command: [jobs, list, --config, /etc/dmapf/client.json]
    volumes:
      - ../examples:/examples:ro
      - ../silo-config/tls/ca.pem:/etc/dmapf/tls/ca.pem:ro
      - ../silo-config/tls/client.pem:/etc/dmapf/tls/client.pem:ro
      - ../silo-config/tls/client.key:/etc/dmapf/tls/client.key:ro

volumes:
  redis:
