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

source "$home/lib/class-archive.sh"
if is_short_run "$@"; then
  options+=(-XX:TieredStopAtLevel=1)
elif [[ $traits != *long* ]] && (($(getconf _NPROCESSORS_ONLN) <= 4)); then
  options+=("@$home/lib/few-cores.args")
  # Memory that is used again is cheaper than new pages. Spark's least heap would give young objects about this much.
  [[ $traits != *spark* ]] || options+=(-Xmn160m)
fi
