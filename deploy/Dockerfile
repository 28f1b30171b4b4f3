# From the repository's root:  docker build -f deploy/Dockerfile -t sweepcluster:0.6.0 .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build

# true adds the Petabridge.Cmd host, and its pbm client for use inside the container. The client's version is the host's.
ARG WITH_PBM=false

WORKDIR /source
COPY global.json .editorconfig Directory.Build.props Directory.Packages.props README.md ./
COPY examples examples
COPY src src
RUN dotnet publish src/SweepCluster.Cli -c Release -o /app -p:WithPbm=$WITH_PBM --disable-build-servers
RUN if [ "$WITH_PBM" = true ]; then dotnet tool install pbm --version 1.4.5 --tool-path /app; fi

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app

# A named volume takes its owner from the folder that it covers.
RUN install -d -o 1654 -g 1654 /authority /certs /work
ENV PATH=/app:$PATH

# pbm may be built for an older runtime than the image's.
ENV DOTNET_ROLL_FORWARD=Major

# The image's own unprivileged user, as a number so that Kubernetes can tell that it is not root.
USER 1654:1654
WORKDIR /work
EXPOSE 7470 7480
ENTRYPOINT ["/app/sweep"]
CMD ["node"]
