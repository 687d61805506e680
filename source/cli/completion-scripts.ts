/**
 * The scripts know no commands or options. On each Tab they run `irstep completion SHELL` with the line in the
 * environment, and read the answer that `completion.ts` describes. Its lines may come from a trace, so they go only
 * into arrays: never to `eval`, `compgen -W` or `_arguments`, which would expand them.
 */
const BASH = `# Completion for irstep. In ~/.bashrc: source <(irstep completion bash)
_irstep() {
  local -a answer
  mapfile -t answer < <(IRSTEP_BEFORE_CURSOR=\${COMP_LINE:0:COMP_POINT} IRSTEP_AFTER_CURSOR=\${COMP_LINE:COMP_POINT} \\
    IRSTEP_REPLACED=$2 irstep completion bash 2>/dev/null </dev/null)
  COMPREPLY=("\${answer[@]:2}")
  case \${answer[0]-} in
    files)
      if ((\${#COMPREPLY[@]} == 0)); then
        compopt -o default
      else
        compopt -o filenames
        mapfile -t -O "\${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$2")
      fi
      ;;
    programs)
      compopt -o filenames
      mapfile -t COMPREPLY < <(compgen -c -- "$2")
      ;;
  esac
}
complete -F _irstep irstep
`;

const ZSH = `#compdef irstep
# Completion for irstep. In ~/.zshrc, after compinit: source <(irstep completion zsh)
_irstep() {
  local -a answer expl
  local result=1
  answer=("\${(@f)$(IRSTEP_BEFORE_CURSOR="\${words[1,CURRENT]}" IRSTEP_AFTER_CURSOR=" \${words[CURRENT+1,-1]}" \\
    irstep completion zsh 2>/dev/null </dev/null)}")
  [[ -n $answer[2] ]] && compset -p $#answer[2]
  (($#answer > 2)) && _wanted values expl irstep compadd -- "\${(@)answer[3,-1]}" && result=0
  case $answer[1] in
    files) _files && result=0 ;;
    programs) _command_names -e && result=0 ;;
  esac
  return result
}
if [[ $funcstack[1] == _irstep ]]; then _irstep "$@"; else compdef _irstep irstep; fi
`;

export const SCRIPTS: ReadonlyMap<string, string> = new Map([
  ['bash', BASH],
  ['zsh', ZSH],
]);
