#!/bin/sh
# Usage: warm.sh INSTALLATION JAVA CACHES. Adds a cache: the native libraries, already unpacked, and an archive of the
# classes that a run loads. That only makes the start faster, so this fails only if Java is too old.
home=$1 java=$2
real=$(readlink -f "$java" 2>/dev/null) || real=$java
cache=$3/$(printf %s "$real" | cksum | cut -d ' ' -f 1).cache
lock=$cache.lock

case $("$java" -version 2>&1) in *'version "1.'* | *'version "9'* | *'version "1'[0-6]*)
  echo "awf: $java is older than Java 17. Install a JDK 17 or later, or set JAVA_HOME."
  exit 1
  ;;
esac

# The lock is a link that names its holder. Whoever finds it taken starts without the cache this once.
(umask 022 && mkdir -p "${cache%/*}") 2>/dev/null || exit 0
if [ -h "$lock" ] && ! kill -0 "$(readlink "$lock")" 2>/dev/null; then rm -f "$lock"; fi
ln -s "$$" "$lock" 2>/dev/null || exit 0
work=$cache.new
trap 'rm -rf "$lock" "$work"' EXIT
trap 'exit 1' INT TERM HUP
exec >/dev/null 2>&1
rm -rf "$work"
mkdir -p "$work/native" "$work/run/.awf/workflows" && cd "$work/run" || exit 0
cp "$home/start/training.yaml" .awf/workflows || exit 0

"$java" -cp "$home/awf.jar" dev.awf.cli.internal.UnpackNatives "$work/native"
count=0
for arguments in 'run training' 'resume last -i pass=yes -o streaming' 'status last -f json' 'history' 'skill list' '--help'; do
  count=$((count + 1))
  # None of the caller's settings, such as an audit log or an exporter, may see these runs.
  # shellcheck disable=SC2086 # A list of words.
  env -i "PATH=$PATH" "JAVA_HOME=${JAVA_HOME-}" "HOME=$work/run" "AWF_WARMING=$work" \
    "AWF_JAVA_OPTS=-XX:DumpLoadedClassList=$count.classes" "$home/bin/awf" $arguments
done
# Two lambdas of one class can have the same line, so a line is kept as often as any one list has it.
awk '{ sub(/ id: [0-9]*$/, "") } !/ source: / && !seen[$0, ++times[FILENAME, $0]]++' ./*.classes >all
# Java 24 and later can archive the classes already linked.
"$java" -Xshare:dump -XX:+IgnoreUnrecognizedVMOptions -XX:+AOTClassLinking -XX:SharedClassListFile=all \
  "-XX:SharedArchiveFile=$work/classes.jsa" -cp "$home/awf.jar"

cd / && rm -rf "$work/run" "$cache"
ln -s "$real" "$work/jvm" && touch -r "$java" "$work/java" && touch -r "$home/awf.jar" "$work/jar" && mv "$work" "$cache"
exit 0
