# Sourced by quick-start.sh: starts the JVM from a class-data archive, or has one built. For the embedded Spark a jar
# goes with the archive: see StartJar.

# Only a build that nobody waits for gives way to other work.
niceness=10
[[ ${TRIMTAB_CDS:-} != now ]] || niceness=0
helper() { nice -n "$niceness" "$java" "${options[@]}" -XX:TieredStopAtLevel=1 "$@"; }

use_start_jar() {
  classpath=$start_jar:$classpath
  options+=(-Dtrimtab.startJar=true)
}

list_classes() {
  rm -rf "$work/tables"
  helper "-XX:DumpLoadedClassList=$work/classes" -cp "$classpath" dev.trimtab.start.WarmUp "$home/examples/contracts.csv" "$work/tables" "$kind"
}

# Archives the classes that small jobs load. The rename makes the archive appear whole or not at all.
build_archive() (
  work=$archive.lock
  find "$cache" -maxdepth 1 -name '*.lock' -mmin +15 -exec rm -rf {} +
  mkdir "$work" || return 0
  find "$cache" -maxdepth 1 -type f -name '*.jsa*' \( ! -name "$stamp-*" -o -name "$stamp-$kind.*" \) -delete
  list_classes || return
  if [[ -n $start_jar ]]; then
    helper -cp "$classpath" dev.trimtab.start.StartJar "$work/classes" "$home/lib/trimtab.jar" "$start_jar" &&
      cksum <"$start_jar" >"$start_jar.sum" && use_start_jar && list_classes || return
  fi
  helper -Xshare:dump "-XX:SharedClassListFile=$work/classes" "-XX:SharedArchiveFile=$work/archive" -cp "$classpath" &&
    wc -c <"$work/archive" >"$archive.size" && mv "$work/archive" "$archive" && rm -rf "$work"
)

# The JVM checks the archive's content, but crashes on one that is cut off, and does not check the jar beside it.
is_ready() {
  [[ -f $archive && -f $archive.size && $(wc -c <"$archive") == "$(<"$archive.size")" ]] &&
    { [[ -z $start_jar ]] || [[ -f $start_jar && -f $start_jar.sum && $(cksum <"$start_jar") == "$(<"$start_jar.sum")" ]]; }
}

# Java 17 crashes when Flight Recorder or an agent hooks the loading of a class that is in the archive.
watches_classes() {
  [[ "${TRIMTAB_JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-}" =~ FlightRecord|-javaagent:|-agent(lib|path):|-Xrun ]]
}

# A wrong guess only makes the start slower.
names_lake_table() {
  local word
  for word in "$@"; do
    case ${word#--*format=} in --in-place | rollback | delta | iceberg | table:*) return 0 ;; esac
    [[ ! -d $word/_delta_log && ! -d $word/metadata ]] || return 0
  done
  return 1
}

kind=files start_jar=''
if [[ $engine == "$home/spark" ]] && names_lake_table "$@"; then kind=lakes; fi
# The name stands for this Java and these jars, so that no class of an earlier Spark is ever used.
stamp=$({
  cksum <"$home/lib/trimtab.jar"
  date -r "$home/lib/trimtab.jar" +%s
  echo "$version $engine"
  LC_ALL=C TZ=UTC ls -lLn "$engine/jars/" 2>&1 || true
} | cksum | cut -d ' ' -f 1)
archive=$cache/$stamp-$kind.jsa
[[ $engine != "$home/spark" ]] || start_jar=$archive.jar
if [[ -n $cache && ${TRIMTAB_CDS:-on} != off ]] && ! watches_classes; then
  ready=''
  if is_ready; then
    ready=1
  elif [[ -w $cache ]]; then
    if [[ ${TRIMTAB_CDS:-} == now ]]; then
      if build_archive >/dev/null 2>&1 && is_ready; then ready=1; fi
    else
      # After this run has ended, so that the two do not compete.
      (cd / && while kill -0 $$; do sleep 1; done && { is_ready || build_archive; }) </dev/null >/dev/null 2>&1 &
    fi
  fi
  if [[ -n $ready ]]; then
    [[ -z $start_jar ]] || use_start_jar
    # Mapped at the address that it was made for, it needs none of its pointers changed.
    options+=("-XX:SharedArchiveFile=$archive" -Xshare:auto -XX:+VerifySharedSpaces
      -XX:+UnlockDiagnosticVMOptions -XX:ArchiveRelocationMode=0)
  fi
fi
