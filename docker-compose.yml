# Put POSTGRES_PASSWORD in a file named .env beside this one, then: docker compose up --build
x-environment: &environment
  SOLVUS_DATABASE_URL: postgresql://solvus@database/solvus
  # Beside the URL, so that the password needs no escaping.
  PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
  SOLVUS_WRITE_KEYS: ${SOLVUS_WRITE_KEYS:-}
  SOLVUS_READ_KEYS: ${SOLVUS_READ_KEYS:-}
  SOLVUS_ALLOWED_HOSTS: ${SOLVUS_ALLOWED_HOSTS:-solvus}

x-service: &service
  build: .
  environment: *environment
  depends_on:
    database:
      condition: service_healthy
  # Long enough for a request to wait its turn and use its whole time budget.
  stop_grace_period: 160s
  restart: unless-stopped

services:
  solvus:
    <<: *service
    ports:
      # There may be no keys, so it is published to this machine only.
      - "127.0.0.1:8000:8000"

  # Instead of the one above: docker compose --profile replicas up --build proxy
  replica:
    <<: *service
    profiles: [replicas]
    environment:
      <<: *environment
      FORWARDED_ALLOW_IPS: "*"  # Only the proxy can reach a replica.
    deploy:
      replicas: ${REPLICAS:-2}

  proxy:
    image: nginx:stable
    profiles: [replicas]
    volumes:
      - ./deploy/nginx.conf:/etc/nginx/conf.d/default.conf:ro
    ports:
      - "127.0.0.1:8080:8080"
    depends_on:
      replica:
        condition: service_healthy
    stop_grace_period: 160s
    restart: unless-stopped

  database:
    image: postgres:16
    environment:
      POSTGRES_USER: solvus
      POSTGRES_DB: solvus
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP: while it initialises, the server answers on its socket and then restarts.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=solvus", "--dbname=solvus"]
      interval: 5s
      timeout: 5s
      retries: 12
    restart: unless-stopped

volumes:
  database:
