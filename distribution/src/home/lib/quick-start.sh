# Sourced by bin/trimtab: adds the JVM options that shorten start-up.

# Only the quick compiler, when every input is a small local file. It would slow a long run.
is_short_run() {
  local word previous='' paths=()
  [[ $traits != *long* ]] || return 1
  for word in "$@"; do
    if [[ $previous != --output && $previous != --report ]]; then
      [[ $word != *:/* && $word != *[*?{]* ]] || return 1
      [[ ! -e $word ]] || paths+=("$word")
    fi
    previous=$word
  done
  ((${#paths[@]} == 0)) || (($(du -sckL -- "${paths[@]}" 2>/dev/null | tail -n 1 | cut -f 1) < 8192))
}

# Lists the classes that a small job loads, and archives them. The rename makes the archive appear whole or not at all.
build_archive() {
  local work word warm_up=()
  find "$cache" -maxdepth 1 -name '*.lock' -mmin +15 -exec rm -rf {} +
  work=$archive.lock
  mkdir "$work" || return 0
  # Classes come from an ordinary run, so the one in warm-up.args reads, filters, shuffles and writes.
  while IFS= read -r word; do
    word=${word/@HOME/"$home"}
    warm_up+=("${word/@WORK/"$work"}")
  done <"$home/lib/warm-up.args"
  nice "$java" "${options[@]}" -XX:TieredStopAtLevel=1 "-XX:DumpLoadedClassList=$work/classes" -cp "$classpath" dev.trimtab.host.Main "${warm_up[@]}" &&
    nice "$java" "${options[@]}" -Xshare:dump "-XX:SharedClassListFile=$work/classes" "-XX:SharedArchiveFile=$work/archive" -cp "$classpath" &&
    rm -f "$cache"/*.jsa && mv "$work/archive" "$archive" && rm -rf "$work"
}

# Java 17 crashes when Flight Recorder or an agent hooks the loading of a class that is in the archive.
watches_classes() {
  [[ "${TRIMTAB_JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-}" =~ FlightRecord|-javaagent:|-agent(lib|path):|-Xrun ]]
}

# A class-data archive for this Java and these jars. The JVM ignores one that is stale or damaged.
archive=$cache/$({ cksum <"$home/lib/trimtab.jar"; date -r "$home/lib/trimtab.jar" +%s; echo "$version $engine"; } | cksum | cut -d ' ' -f 1).jsa
if [[ ${TRIMTAB_CDS:-on} != off ]] && ! watches_classes; then
  if [[ ! -f $archive ]] && mkdir -p "$cache" 2>/dev/null && [[ -w $cache ]]; then
    if [[ ${TRIMTAB_CDS:-} == now ]]; then
      build_archive >/dev/null 2>&1 || true
    else
      # After this run has ended, so that the two do not compete.
      (cd / && while kill -0 $$; do sleep 1; done && { [[ -f $archive ]] || build_archive; }) </dev/null >/dev/null 2>&1 &
    fi
  fi
  # Mapped at the address that it was made for, it needs none of its pointers changed.
  [[ ! -f $archive ]] || options+=("-XX:SharedArchiveFile=$archive" -Xshare:auto -XX:+VerifySharedSpaces
    -XX:+UnlockDiagnosticVMOptions -XX:ArchiveRelocationMode=0)
fi
if is_short_run "$@"; then
  options+=(-XX:TieredStopAtLevel=1)
elif [[ $traits != *long* ]] && (($(getconf _NPROCESSORS_ONLN) <= 4)); then
  options+=("@$home/lib/few-cores.args")
fi
