#!/bin/sh
# Runs the Maven version pinned in .mvn/maven.properties, fetching it on first use.
set -eu

pin="$(dirname "$0")/.mvn/maven.properties"
version=$(sed -n 's/^version=//p' "$pin")
sha512=$(sed -n 's/^sha512=//p' "$pin")
cache="${MAVEN_USER_HOME:-$HOME/.m2}/wrapper/gatehouse"
home="$cache/apache-maven-$version"

install() {
	archive="apache-maven-$version-bin.tar.gz"
	url="https://archive.apache.org/dist/maven/maven-3/$version/binaries/$archive"
	mkdir -p "$cache"
	work=$(mktemp -d "$cache/download.XXXXXX")
	trap 'rm -rf "$work"' EXIT
	cd "$work"
	echo "Fetching Maven $version" >&2
	# An installed Maven goes first because it knows the user's mirror and proxy.
	if command -v mvn >/dev/null; then
		mvn -B -q dependency:copy -DoutputDirectory=. \
			"-Dartifact=org.apache.maven:apache-maven:$version:tar.gz:bin" >&2 || true
	fi
	if [ ! -f "$archive" ]; then
		if command -v curl >/dev/null; then curl -fsSLO "$url"; else wget -q "$url"; fi
	fi
	actual=$({ sha512sum "$archive" 2>/dev/null || shasum -a 512 "$archive"; } | cut -d ' ' -f 1)
	if [ "$actual" != "$sha512" ]; then
		echo "$archive has SHA-512 $actual, not the pinned $sha512" >&2
		exit 1
	fi
	tar -xzf "$archive"
	[ -d "$home" ] || mv "apache-maven-$version" "$home"
}

[ -x "$home/bin/mvn" ] || (install)
exec "$home/bin/mvn" "$@"
