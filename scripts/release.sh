#!/bin/sh
# Builds release archives and their checksums.
#
#   scripts/release.sh v1.0.0                 all four targets, into dist/
#   scripts/release.sh v1.0.0 linux/arm64     only those named
#
# DIST names another folder for them.
set -eu

all="linux/amd64 linux/arm64 darwin/arm64 darwin/amd64"

refuse() {
	echo "release.sh: $1" >&2
	echo "usage: scripts/release.sh vX.Y.Z [TARGET]...   (targets: $all)" >&2
	exit 2
}

version=${1:-}
case $version in
*[!0-9A-Za-z.+-]*) refuse "'$version' is not a version" ;;
v[0-9]*) shift ;;
*) refuse "the version must come first, and start with v and a digit" ;;
esac
# shellcheck disable=SC2086 # one word for each target
[ $# -gt 0 ] || set -- $all
for target; do
	case $target in
	linux/amd64 | linux/arm64 | darwin/arm64 | darwin/amd64) ;;
	*) refuse "'$target' is not a target" ;;
	esac
done

root=$(CDPATH='' cd "$(dirname "$0")/.." && pwd)
mkdir -p "${DIST:=$root/dist}"
dist=$(CDPATH='' cd "$DIST" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 1' INT TERM
cd "$root"

# build PACKAGE FILE compiles one program for $target.
build() {
	CGO_ENABLED=0 GOOS=${target%/*} GOARCH=${target#*/} go build -trimpath \
		-ldflags "-s -w -X github.com/lpgplan/lpgplan/internal/platform/version.Release=$version" -o "$2" "$1"
}

for target; do
	name=lpgplan_${version}_${target%/*}_${target#*/}
	echo "Building $name" >&2
	mkdir -p "$work/$name"
	build ./starter "$work/$name/lpgplan"
	build ./worker "$work/$name/lpgplan-worker"
	cp -R LICENSE README.md README.ja.md docs scripts/systemd scripts/prometheus "$work/$name"
	COPYFILE_DISABLE=1 tar -C "$work" -czf "$work/$name.tar.gz" "$name"
	mv "$work/$name.tar.gz" "$dist"
	echo "$dist/$name.tar.gz"
done

# The list covers every archive of this version, so targets can be built one by one.
cd "$dist"
if command -v sha256sum >/dev/null; then set -- sha256sum; else set -- shasum -a 256; fi
"$@" "lpgplan_${version}"_*.tar.gz >"lpgplan_${version}_checksums.txt"
echo "$dist/lpgplan_${version}_checksums.txt"
