# From the repository's root: docker build -f deploy/Dockerfile -t social-pal .

FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --include=dev --ignore-scripts
COPY . .
RUN node scripts/build.js && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
RUN ln -s /app/dist/cli.js /usr/local/bin/social-pal && install -d -o node -g node -m 700 /data
ENV NODE_ENV=production
USER node
VOLUME /data
EXPOSE 7433
ENTRYPOINT ["social-pal"]
CMD ["server", "--data", "/data"]
