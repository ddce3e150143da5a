#!/bin/sh
# Usage: build.sh CHECKOUT. Builds the archive if a source is newer, and unpacks it as awf-cli/target/launch, from which
# ./awf starts. That is a copy, so that a later `mvn verify` does not disturb a running workflow.
set -eu
root=$(CDPATH='' cd -P -- "$1" && pwd)
target=$root/awf-cli/target
home=$target/launch
lock=$root/.build-lock

# Whether the file exists and no source is newer.
is_current() {
  [ -f "$1" ] && [ -z "$(find "$root/pom.xml" "$root"/awf-*/pom.xml "$root"/awf-*/src/main -newer "$1")" ]
}

# Several first uses at once must build once. The lock is a link that names its holder.
until ln -s "$$" "$lock" 2>/dev/null; do
  if [ ! -w "$root" ]; then
    echo "awf: it needs building, but $root cannot be written. Run it once as that folder's owner."
    exit 1
  fi
  holder=$(readlink "$lock") || continue
  if kill -0 "$holder" 2>/dev/null; then sleep 1; else rm -f "$lock"; fi
done
log=$(mktemp)
trap 'rm -f "$lock" "$log"' EXIT
trap 'exit 1' INT TERM HUP
is_current "$home/ready" && exit 0

set -- "$target"/awf-*.tar.gz
if [ $# != 1 ] || ! is_current "$1"; then
  if ! command -v mvn >/dev/null; then
    echo "awf: it needs building, but Maven was not found. Install Maven 3.8 or later."
    exit 1
  fi
  echo "awf: building, which takes a minute or two the first time..."
  rm -rf "$root"/awf-*/target/classes "$root"/awf-*/target/*.jar "$@"
  if ! (cd "$root" && mvn -B -q -Dquick -Dmaven.test.skip -pl awf-cli -am package) >"$log" 2>&1; then
    tail -n 30 "$log"
    echo "awf: the build failed. It needs a JDK 17 or later and, the first time, Maven Central."
    exit 1
  fi
fi

rm -rf "$home"
mkdir "$home"
tar -xzf "$target"/awf-*.tar.gz -C "$home" --strip-components 1
touch "$home/ready"
