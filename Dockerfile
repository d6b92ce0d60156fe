# PowerShell with PerfOps, for x64 and ARM. Each platform builds for itself, since the module is compiled ahead of time:
#   docker buildx build --platform linux/amd64,linux/arm64 --tag perfops .
#   docker run --rm --user "$(id -u)" --volume "$PWD:/work" perfops -Command 'Invoke-PerfGate ./api.perf.psd1'
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
RUN dotnet tool install PowerShell --version 7.6.10 --tool-path /opt/powershell
COPY . .
RUN /opt/powershell/pwsh -NoProfile build.ps1 Package
# The tool's pwsh only starts PowerShell as a child, and passes no signal on to it. The image gets PowerShell itself.
RUN cp -r "$(/opt/powershell/pwsh -NoProfile -Command '$PSHOME')" /powershell

FROM mcr.microsoft.com/dotnet/runtime:10.0
RUN apt-get update && apt-get install --yes --no-install-recommends fonts-dejavu-core && rm -rf /var/lib/apt/lists/*
COPY --from=build /powershell /opt/powershell
RUN printf '#!/bin/sh\nexec dotnet /opt/powershell/pwsh.dll "$@"\n' > /opt/powershell/pwsh \
    && chmod +x /opt/powershell/pwsh && ln -s /opt/powershell/pwsh /usr/local/bin/pwsh
COPY --from=build /source/output/PerfOps /usr/local/share/powershell/Modules/PerfOps
ENV HOME=/tmp POWERSHELL_TELEMETRY_OPTOUT=1 POWERSHELL_UPDATECHECK=Off
USER $APP_UID
WORKDIR /work
ENTRYPOINT ["pwsh", "-NoLogo", "-NoProfile"]
