#!/bin/sh
# Usage: prepare.sh CHECKOUT JAVA. Makes awf-cli/target/launch, from which ./awf starts: the jars, their native
# libraries already unpacked, and an archive of the classes that a run loads. It is a copy, so that a later
# `mvn verify` disturbs neither the archive nor a running workflow.
set -eu
root=$1 java=$2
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
work=$(mktemp -d)
trap 'rm -rf "$lock" "$work"' EXIT
trap 'exit 1' INT TERM HUP
is_current "$home/ready" && exit 0

if ! is_current "$target/awf.jar"; then
  if ! command -v mvn >/dev/null; then
    echo "awf: it needs building, but Maven was not found. Install Maven 3.8 or later."
    exit 1
  fi
  echo "awf: building, which takes about a minute the first time..."
  rm -rf "$root"/awf-*/target/classes "$root"/awf-*/target/*.jar "$target/lib"
  if ! (cd "$root" && mvn -B -q -Dquick -Dmaven.test.skip -pl awf-cli -am package) >"$work/log" 2>&1; then
    tail -n 30 "$work/log"
    echo "awf: the build failed. It needs a JDK 17 or later and, the first time, Maven Central."
    exit 1
  fi
fi

rm -rf "$home"
mkdir -p "$home/native"
cp -R "$target/awf.jar" "$target/lib" "$home"
for jar in "$target"/awf-cli-*.jar; do
  case $jar in *-tests.jar) ;; *) cp "$jar" "$home/lib/index.jar" ;; esac
done

# The rest only makes the start faster, so AWF works without whatever fails here.
"$java" -cp "$home/awf.jar" dev.awf.cli.internal.UnpackNatives "$home/native" >/dev/null 2>&1 || true
cp "$root/awf-cli/src/main/launch/training.yaml" "$work"
count=0
for arguments in 'run training.yaml' 'resume last -i pass=yes -o streaming' 'status last -f json' 'history' '--help'; do
  count=$((count + 1))
  # shellcheck disable=SC2086 # A list of words.
  (cd "$work" && AWF_PREPARING=1 AWF_CONFIG_HOME=$work AWF_CONFIG_PATH=none AWF_STORAGE=$work \
    AWF_JAVA_OPTS="-XX:DumpLoadedClassList=$count.classes" "$root/awf" $arguments) >/dev/null 2>&1 || true
done
cat "$work"/*.classes | sed 's/ id: [0-9]*$//' | awk '!/ source: / && !seen[$0]++' >"$work/all"
"$java" -Xshare:dump "-XX:SharedClassListFile=$work/all" "-XX:SharedArchiveFile=$home/classes.jsa" \
  -cp "$home/awf.jar" >/dev/null 2>&1 || true
touch "$home/ready"
