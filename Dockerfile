# The worker, with the command line and HiGHS beside it.
#
#   docker build --build-arg VERSION=v1.0.0 --tag lpgplan .

FROM golang:1.26 AS build
ARG VERSION=devel
# The toolchain follows go.mod, should the image's be older.
ENV CGO_ENABLED=0 GOTOOLCHAIN=auto
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN flags="-s -w -X github.com/lpgplan/lpgplan/internal/platform/version.Release=${VERSION}" \
 && go build -trimpath -ldflags "$flags" -o /out/lpgplan ./starter \
 && go build -trimpath -ldflags "$flags" -o /out/lpgplan-worker ./worker

# Python brings pip for `lpgplan setup`, the C++ library that HiGHS links, and
# the certificates that S3 and Temporal Cloud need.
FROM python:3.12-slim-bookworm
COPY --from=build /out/ /usr/local/bin/
RUN useradd --create-home --uid 10001 lpgplan
USER 10001
ENV HOME=/home/lpgplan
WORKDIR /home/lpgplan
# A volume for the desk's users takes its owner from this folder.
RUN PIP_NO_CACHE_DIR=1 lpgplan setup && mkdir -m 700 desk
EXPOSE 9464
ENTRYPOINT ["lpgplan-worker"]
CMD ["--listen", "0.0.0.0:9464"]
