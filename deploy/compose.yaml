# A whole cluster on one Docker host. docs/operations.md has the commands.
name: sweep

x-image: &image
  image: sweepcluster:0.6.0
  pull_policy: never
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-environment: &environment
  SWEEP_JOIN: coordinator-1:7470,coordinator-2:7470,coordinator-3:7470
  SWEEP_PORT: "7470"
  SWEEP_API_PORT: "7480"
  SWEEP_CERTS: /certs

x-coordinator-environment: &coordinator-environment
  <<: *environment
  SWEEP_DB: postgres://sweep@postgres:5432/sweep
  PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in deploy/.env}

x-node: &node
  <<: *image
  restart: unless-stopped
  stop_grace_period: 60s
  volumes: ["node-certs:/certs:ro"]
  depends_on:
    certs: { condition: service_completed_successfully }
    postgres: { condition: service_healthy }

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: sweep
      POSTGRES_DB: sweep
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in deploy/.env}
    volumes: ["journal:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, sweep]
      interval: 2s
      retries: 30

  # Builds the image, and makes or renews the certificates and the token. Only this service sees the authority's key.
  certs:
    <<: *image
    pull_policy: build
    build:
      context: ..
      dockerfile: deploy/Dockerfile
      args:
        WITH_PBM: ${WITH_PBM:-false}
    command: [certs, --out, /authority, --node-out, /certs, --host, "coordinator-1,coordinator-2,coordinator-3"]
    volumes: ["certs:/authority", "node-certs:/certs"]

  coordinator-1:
    <<: *node
    command: [node, --role, coordinator, --host, coordinator-1]
    environment: *coordinator-environment
    ports: ["127.0.0.1:7480:7480"]

  coordinator-2:
    <<: *node
    command: [node, --role, coordinator, --host, coordinator-2]
    environment: *coordinator-environment
    ports: ["127.0.0.1:7481:7480"]

  coordinator-3:
    <<: *node
    command: [node, --role, coordinator, --host, coordinator-3]
    environment: *coordinator-environment
    ports: ["127.0.0.1:7482:7480"]

  # A worker runs as many threads as it has CPUs.
  worker:
    <<: *node
    command: [node, --role, worker, --host, auto]
    environment: *environment
    deploy:
      replicas: 2
      resources:
        limits:
          cpus: ${WORKER_CPUS:-2}

volumes:
  certs:
  node-certs:
  journal:
