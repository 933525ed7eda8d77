# Sourced by quick-start.sh: starts the JVM from a class-data archive, or has one built.

# Only a build that nobody waits for gives way to other work.
niceness=10
[[ ${TRIMTAB_CDS:-} != now ]] || niceness=0
helper() { nice -n "$niceness" "$java" "${options[@]}" -XX:TieredStopAtLevel=1 "$@"; }

# Archives the classes that small jobs load. The rename makes the archive appear whole or not at all.
build_archive() (
  work=$archive.lock
  find "$cache" -maxdepth 1 -name '*.lock' -mmin +15 -exec rm -rf {} +
  mkdir "$work" || return 0
  find "$cache" -maxdepth 1 -type f -name '*.jsa*' -delete
  [[ $engine == "$home/spark" ]] && tables=lakes || tables=files
  helper "-XX:DumpLoadedClassList=$work/classes" -cp "$classpath" dev.trimtab.host.WarmUp "$home/examples/contracts.csv" "$work/tables" "$tables" || return
  helper -Xshare:dump "-XX:SharedClassListFile=$work/classes" "-XX:SharedArchiveFile=$work/archive" -cp "$classpath" &&
    wc -c <"$work/archive" >"$archive.size" && mv "$work/archive" "$archive" && rm -rf "$work"
)

# The JVM checks the archive's content, but crashes on one that is cut off.
is_ready() {
  [[ -f $archive && -f $archive.size && $(wc -c <"$archive") == "$(<"$archive.size")" ]]
}

# Java 17 crashes when Flight Recorder or an agent hooks the loading of a class that is in the archive.
watches_classes() {
  [[ "${TRIMTAB_JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-}" =~ FlightRecord|-javaagent:|-agent(lib|path):|-Xrun ]]
}

# The name stands for this Java and these jars, so that no class of an earlier Spark is ever used.
stamp=$({
  cksum <"$home/lib/trimtab.jar"
  date -r "$home/lib/trimtab.jar" +%s
  echo "$version $engine"
  # Not the folder, whose total of disk blocks may change when new files are written out.
  LC_ALL=C TZ=UTC ls -lLn "$engine/jars/"* 2>&1 || true
} | cksum | cut -d ' ' -f 1)
archive=$cache/$stamp.jsa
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
    # Mapped at the address that it was made for, it needs none of its pointers changed.
    options+=("-XX:SharedArchiveFile=$archive" -Xshare:auto -XX:+VerifySharedSpaces
      -XX:+UnlockDiagnosticVMOptions -XX:ArchiveRelocationMode=0)
  fi
fi
