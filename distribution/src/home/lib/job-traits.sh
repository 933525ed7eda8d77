# Sourced by bin/trimtab: sets $traits to what the job declares, "spark" if it may start Spark and "long" if small
# inputs do not make it short. The host is asked once, and its answer is kept until a jar changes.

ask_host() {
  local folder flags=()
  for folder in "${plugin_dirs[@]}"; do flags+=(--plugins-dir "$folder"); done
  "$java" "${options[@]}" -XX:TieredStopAtLevel=1 -cp "$classpath${HADOOP_CONF_DIR:+:$HADOOP_CONF_DIR}" dev.trimtab.host.Main \
    --job-traits "${flags[@]}" </dev/null 2>/dev/null || true
}

all_traits() {
  local folder jar answer
  answer=$cache/$(for folder in "$home/lib" "$home/plugins" "${plugin_dirs[@]}"; do
    for jar in "$folder"/*.jar; do [[ ! -f $jar ]] || cksum "$jar"; done
  done | cksum | cut -d ' ' -f 1).traits
  if [[ -n $cache && -s $answer ]]; then
    cat "$answer"
  elif [[ "${plugin_dirs[*]}" != *:/* ]] && [[ -w $cache ]]; then
    find "$cache" -maxdepth 1 -name '*.traits' -mtime +7 -delete
    ask_host | tee "$answer.$$"
    mv "$answer.$$" "$answer"
  else
    ask_host
  fi
}

traits=''
if [[ -n $job && $job != help ]]; then
  # A word that no job answers to may belong to a jar that only spark-submit will see.
  traits=spark
  while read -r word declared; do
    [[ $word != "$job" ]] || { traits=$declared; break; }
  done <<<"$(all_traits)"
  # Among the traits are the flags under which the job starts no Spark.
  for word in "$@"; do
    [[ $word != -- ]] || break
    [[ $word != --* || "$traits " != *" ${word%%=*} "* ]] || traits=${traits//spark/}
  done
fi
