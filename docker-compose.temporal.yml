# lpgplan on one machine: Temporal on Postgres, its UI, an S3 server, a worker and the desk.
#
#   docker compose -f docker-compose.temporal.yml up --build --detach
#
# Only the desk asks who is calling, and nothing here has TLS, so every port is
# published on loopback alone.
# docs/install.md tells how to plan a day on it.

x-daemon: &daemon
  restart: unless-stopped

x-probe: &probe
  interval: 5s
  timeout: 5s
  retries: 36

x-admin: &admin
  image: temporalio/admin-tools:1.32.0
  entrypoint: [/bin/sh]
  volumes: ["./scripts/compose:/lpgplan:ro"]

services:
  postgres:
    <<: *daemon
    image: postgres:16
    environment:
      POSTGRES_USER: temporal
      POSTGRES_PASSWORD: &database-password ${LPGPLAN_DATABASE_PASSWORD:-temporal}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      <<: *probe
      # Over TCP: the server that sets up a new volume answers on the socket too.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, temporal]

  schema:
    <<: *admin
    command: [/lpgplan/schema.sh]
    environment:
      SQL_PASSWORD: *database-password
    depends_on:
      postgres: {condition: service_healthy}

  temporal:
    <<: *daemon
    image: temporalio/server:1.32.0
    environment:
      DB: postgres12
      DB_PORT: "5432"
      POSTGRES_SEEDS: postgres
      POSTGRES_USER: temporal
      POSTGRES_PWD: *database-password
      BIND_ON_IP: 0.0.0.0
      DYNAMIC_CONFIG_FILE_PATH: /lpgplan/dynamicconfig.yaml
    volumes: ["./scripts/compose:/lpgplan:ro"]
    ports: ["127.0.0.1:7233:7233"]
    healthcheck:
      <<: *probe
      test: [CMD, nc, -z, 127.0.0.1, "7233"]
    depends_on:
      schema: {condition: service_completed_successfully}

  namespace:
    <<: *admin
    command: [/lpgplan/namespace.sh]
    environment:
      TEMPORAL_ADDRESS: temporal:7233
      TEMPORAL_NAMESPACE: default
    depends_on:
      temporal: {condition: service_healthy}

  ui:
    <<: *daemon
    image: temporalio/ui:2.54.1
    environment:
      TEMPORAL_ADDRESS: temporal:7233
    ports: ["127.0.0.1:8233:8080"]
    depends_on:
      namespace: {condition: service_completed_successfully}

  s3:
    <<: *daemon
    image: versity/versitygw:v1.7.0
    # A bucket is a folder at the top of the volume.
    entrypoint: [/bin/sh, -c, "mkdir -p /data/lpgplan && exec versitygw --quiet --health /health posix /data"]
    environment:
      ROOT_ACCESS_KEY: &s3-key ${LPGPLAN_S3_KEY:-lpgplan}
      ROOT_SECRET_KEY: &s3-secret ${LPGPLAN_S3_SECRET:-lpgplan-secret}
    volumes: ["s3:/data"]
    ports: ["127.0.0.1:7070:7070"]
    healthcheck:
      <<: *probe
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:7070/health"]

  worker:
    <<: *daemon
    build: .
    command: [--listen, "0.0.0.0:9464", --register-attributes, --drain, 60s]
    stop_grace_period: 75s # longer than the drain
    init: true # reaps solvers that are killed
    environment:
      <<: &services
        TEMPORAL_ADDRESS: temporal:7233
        TEMPORAL_NAMESPACE: default
        AWS_ENDPOINT_URL: http://s3:7070
        AWS_ACCESS_KEY_ID: *s3-key
        AWS_SECRET_ACCESS_KEY: *s3-secret
        AWS_REGION: us-east-1
        AWS_EC2_METADATA_DISABLED: "true"
        LPGPLAN_DESK_KEY: ${LPGPLAN_DESK_KEY:-}
      # With both variables set, the nightly sheets carry the drivers' links.
      LPGPLAN_DESK_URL: ${LPGPLAN_DESK_URL:-}
      MAPBOX_ACCESS_TOKEN: ${MAPBOX_ACCESS_TOKEN:-}
      LPGPLAN_WEBHOOK_URL: ${LPGPLAN_WEBHOOK_URL:-}
      LPGPLAN_SMTP_URL: ${LPGPLAN_SMTP_URL:-}
      LPGPLAN_MAIL_TO: ${LPGPLAN_MAIL_TO:-}
      LPGPLAN_MAIL_FROM: ${LPGPLAN_MAIL_FROM:-}
      LPGPLAN_NOTIFY_PUBLISHED: ${LPGPLAN_NOTIFY_PUBLISHED:-}
    ports: ["127.0.0.1:9464:9464"]
    healthcheck:
      <<: *probe
      test: [CMD, python3, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:9464/healthz')"]
    depends_on:
      namespace: {condition: service_completed_successfully}
      s3: {condition: service_healthy}

  # Add a user with: docker compose -f docker-compose.temporal.yml exec desk lpgplan desk user add NAME
  # For phones, put a proxy that ends TLS before the port, and set LPGPLAN_DESK_URL to its address.
  desk:
    <<: *daemon
    build: .
    entrypoint: [lpgplan, desk]
    command: [--desk, "0.0.0.0:8080", --behind-proxy, --data, "${LPGPLAN_DATA:-s3://lpgplan/data}", --out, "${LPGPLAN_OUT:-s3://lpgplan/out}"]
    stop_grace_period: 15s
    environment:
      <<: *services
      LPGPLAN_DESK_URL: ${LPGPLAN_DESK_URL:-http://127.0.0.1:8080}
      LPGPLAN_DESK_DIR: /home/lpgplan/desk
    volumes: ["desk:/home/lpgplan/desk"]
    ports: ["127.0.0.1:8080:8080"]
    healthcheck:
      <<: *probe
      test: [CMD, python3, -c, "import socket; socket.create_connection(('127.0.0.1', 8080))"]
    depends_on:
      worker: {condition: service_healthy}

volumes:
  desk:
  postgres:
  s3:
