# shellcheck shell=bash
# Bash completion for planar2mqtt. Subcommands, options and models come from the program itself.

# The words that can stand at the cursor. It fails where a file's name belongs.
_planar2mqtt_words() {
  local program=$1 current=$2 previous=$3 help
  if ((COMP_CWORD == 1)); then
    echo --help --version
    "$program" --help | sed -nE '/^Subcommands:/I,$s/^  ([a-z]+) .*/\1/p'
    return
  fi
  help=$("$program" "${COMP_WORDS[1]}" --help)
  if [[ $current == -* ]]; then
    sed -nE 's/^ +(-[a-z], ?)?(--[a-z-]+).*/\2/p' <<<"$help"
    return
  fi
  case $previous in
    -c | --config | --profile | --pty | --state-dir | --all) return 1 ;;
    --model | commands) "$program" commands 2>&1 | grep -oE '\bEP[0-9A-Z-]+' ;;
    --baud) echo 9600 19200 38400 115200 ;;
    --since) echo 1h 24h 7d 30d ;;
    --only) echo media-players dashboard ;;
    # A serial device, or a backup.
    *) [[ $current != /* && ${COMP_WORDS[1]} != restore ]] ;;
  esac
}

_planar2mqtt() {
  local words
  if words=$(_planar2mqtt_words "${1/#\~/$HOME}" "$2" "$3" 2>/dev/null); then
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
  else
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -f -- "$2")
  fi
}

complete -F _planar2mqtt planar2mqtt
