# Sourced by bin/trimtab for "tune --apply -- COMMAND". Whatever keeps Trimtab from starting the command, it still runs.
# The job deletes the marker just before it starts the command, so that the command runs exactly once.
status=1 signalled=''
if marker=$(mktemp); then
  tuner=''
  pass_on() {
    signalled=$(kill -l "$1")
    [[ -z $tuner ]] || kill -s "$1" "$tuner" 2>/dev/null || true
  }
  for signal in TERM INT HUP USR1; do trap "pass_on $signal" "$signal"; done
  # A job in the background would otherwise lose its input, and ignore Ctrl-C.
  { (trap - INT QUIT && TRIMTAB_NOT_STARTED=$marker exec "$BASH" "$self" "$@") <&3 3<&- & } 3<&0
  tuner=$!
  [[ -z $signalled ]] || kill -"$signalled" "$tuner"
  # A signal ends a wait early.
  while kill -0 "$tuner" 2>/dev/null; do wait "$tuner" || true; done
  status=0
  wait "$tuner" || status=$?
  [[ -e $marker ]] || exit "$status"
  rm -f "$marker"
  [[ -z $signalled ]] || exit $((128 + signalled))
  trap - TERM INT HUP USR1
fi
echo "trimtab: Nothing is changed: tune ended with status $status before it could start. The command runs as it was given." >&2
while [[ $1 != -- ]]; do shift; done
shift
exec -- "$@"
