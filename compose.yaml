# Put EXAMPLAN_DATABASE_PASSWORD=<letters and digits> in .env, then: docker compose up --build --scale worker=2
# docs/operating.md has the rest.
name: examplan

x-examplan: &examplan
  build: .
  init: true
  restart: unless-stopped
  environment:
    EXAMPLAN_DATABASE_URL: postgresql://examplan:${EXAMPLAN_DATABASE_PASSWORD:?set it in .env}@postgres:5432/examplan
    EXAMPLAN_REDIS_URL: redis://redis:6379/0
    EXAMPLAN_DATA: /data
    EXAMPLAN_TIMEZONE: ${EXAMPLAN_TIMEZONE:-UTC}
    EXAMPLAN_NIGHT: ${EXAMPLAN_NIGHT:-}
    EXAMPLAN_LONG_RUN: ${EXAMPLAN_LONG_RUN:-}
    EXAMPLAN_PROOF_TIME: ${EXAMPLAN_PROOF_TIME:-}
    EXAMPLAN_PUBLIC_URL: ${EXAMPLAN_PUBLIC_URL:-}
    EXAMPLAN_TRUSTED_PROXY: ${EXAMPLAN_TRUSTED_PROXY:-}
    EXAMPLAN_SMTP_URL: ${EXAMPLAN_SMTP_URL:-}
    EXAMPLAN_SMTP_CA_FILE: ${EXAMPLAN_SMTP_CA_FILE:-}
    EXAMPLAN_MAIL_FROM: ${EXAMPLAN_MAIL_FROM:-}
    EXAMPLAN_HEADER_ADMINS: ${EXAMPLAN_HEADER_ADMINS:-}
    EXAMPLAN_HEADER_EMAIL: ${EXAMPLAN_HEADER_EMAIL:-}
    EXAMPLAN_HEADER_MEMBERS: ${EXAMPLAN_HEADER_MEMBERS:-}
    EXAMPLAN_HEADER_SEPARATOR: ${EXAMPLAN_HEADER_SEPARATOR:-}
    EXAMPLAN_HEADER_SIGN_OUT_URL: ${EXAMPLAN_HEADER_SIGN_OUT_URL:-}
    EXAMPLAN_HEADER_USER: ${EXAMPLAN_HEADER_USER:-}
    EXAMPLAN_OIDC_ADMINS: ${EXAMPLAN_OIDC_ADMINS:-}
    EXAMPLAN_OIDC_CA_FILE: ${EXAMPLAN_OIDC_CA_FILE:-}
    EXAMPLAN_OIDC_CLIENT_ID: ${EXAMPLAN_OIDC_CLIENT_ID:-}
    EXAMPLAN_OIDC_CLIENT_SECRET: ${EXAMPLAN_OIDC_CLIENT_SECRET:-}
    EXAMPLAN_OIDC_ISSUER: ${EXAMPLAN_OIDC_ISSUER:-}
    EXAMPLAN_OIDC_MEMBERS: ${EXAMPLAN_OIDC_MEMBERS:-}
    EXAMPLAN_OIDC_NAME_CLAIM: ${EXAMPLAN_OIDC_NAME_CLAIM:-}
    EXAMPLAN_OIDC_SCOPES: ${EXAMPLAN_OIDC_SCOPES:-}
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_healthy}

x-gentle-check: &gentle-check {interval: 30s, timeout: 20s, start_period: 90s}

services:
  dashboard:
    <<: *examplan
    command: [examplan, serve, --host, 0.0.0.0, --port, "8000"]
    ports: ["${EXAMPLAN_PUBLISH:-127.0.0.1:8000}:8000"]
    volumes: ["dashboard:/data"]
    healthcheck:
      <<: *gentle-check
      # Not /healthz: the dashboard is well even while no worker is.
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/sign-in')"]

  scheduler:
    <<: *examplan
    command: [examplan, scheduler]
    healthcheck:
      <<: *gentle-check
      test: [CMD, examplan, health, scheduler]

  worker:
    <<: *examplan
    command: [examplan, worker, --workers, "${EXAMPLAN_WORKERS:-2}"]
    # Only compiled kernels, so that a new container need not compile them again.
    volumes: ["kernels:/cache"]
    healthcheck:
      <<: *gentle-check
      test: [CMD, examplan, health, worker]

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    command: [redis-server, --port, "6379", --save, "", --appendonly, "no"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

  postgres:
    image: postgres:15-alpine
    restart: unless-stopped
    environment:
      POSTGRES_USER: examplan
      POSTGRES_PASSWORD: ${EXAMPLAN_DATABASE_PASSWORD:?set it in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, examplan]
      interval: 5s

volumes:
  dashboard:
  kernels:
  postgres:
