# From the repository's root: docker build --file packages/agent/Dockerfile --tag periscope-agent:0.1.0 .
FROM node:24-trixie AS build
WORKDIR /source
COPY . .
RUN ./run yarn tsc \
 && ./run yarn workspace @periscope/agent build \
 && ./run yarn workspaces focus --production @periscope/agent \
 && mkdir -p packages/agent/node_modules

FROM node:24-trixie-slim
RUN apt-get update \
 && apt-get install --yes --no-install-recommends ripgrep \
 && rm -rf /var/lib/apt/lists/*
COPY --from=build /source/node_modules /app/node_modules
COPY --from=build /source/packages/agent/node_modules /app/agent/node_modules
COPY --from=build /source/packages/agent/bin /app/agent/bin
COPY --from=build /source/packages/agent/dist /app/agent/dist
ENV NODE_ENV=production
USER 1000:1000
ENTRYPOINT ["node", "/app/agent/bin/periscope-agent"]
