# Build from the repository's root: docker build -f docker/Dockerfile -t dmapf .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN scripts/publish.sh /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
COPY silo-config/production.json silo-config/client.json /etc/dmapf/
# The base image's unprivileged user, by number so that Kubernetes can tell that it is not root.
USER 1654
EXPOSE 11111 30000 8080
ENTRYPOINT ["/app/dmapf"]
CMD ["silo", "--config", "/etc/dmapf/production.json"]
