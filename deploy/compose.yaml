# PostgreSQL, two instances and nginx. Set PUBLIC_URL and POSTGRES_PASSWORD (letters and digits)
# in deploy/.env, and put cert.pem and key.pem in deploy/tls/. See docs/deploy.md.
name: social-pal

x-instance: &instance
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  command:
    - server
    - --data=/data
    - --plain-http
    - --trust-proxy=private
    - --metrics-from=private
    - --public-url=${PUBLIC_URL:?}
    - --pin=${PIN:-none}
  environment:
    SOCIAL_PAL_DATABASE_URL: postgres://pal:${POSTGRES_PASSWORD:?}@database/pal
  volumes:
    - data:/data
  depends_on:
    database:
      condition: service_healthy
  healthcheck:
    test:
      - CMD
      - node
      - -e
      - "fetch('http://127.0.0.1:7433/readyz').then((reply) => process.exit(reply.ok ? 0 : 1))"
    interval: 5s
    start_period: 2m
  init: true
  stop_grace_period: 30s
  restart: unless-stopped

services:
  database:
    image: postgres:15
    environment:
      POSTGRES_USER: pal
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=pal]
      interval: 5s
    restart: unless-stopped

  one: *instance
  two: *instance

  nginx:
    image: nginx:stable
    # The same configuration as on a host, with the containers in place of the two ports.
    command:
      - sh
      - -c
      - >-
        sed -e 's/127.0.0.1:7441/one:7433/' -e 's/127.0.0.1:7442/two:7433/'
        /etc/social-pal/nginx.conf > /etc/nginx/conf.d/default.conf
        && exec nginx -g 'daemon off;'
    ports:
      - "443:443"
    volumes:
      - ./nginx.conf:/etc/social-pal/nginx.conf:ro
      - ./tls:/etc/social-pal/tls:ro
    depends_on:
      one: { condition: service_healthy, restart: true }
      two: { condition: service_healthy, restart: true }
    restart: unless-stopped

volumes:
  data:
  database:
