// Writes the scripts for bash and zsh. They contain every completion, so pressing Tab starts no process.
import type { Offers } from './offers.ts';

export const shells = [
  { name: 'bash', script: bashScript },
  { name: 'zsh', script: zshScript },
];

/** A function for both shells. It sets `offer` for a place, and fails where file names belong. */
function lookUp(offers: Offers): string {
  const places = new Map<string, string[]>();
  for (const [place, words] of offers) {
    const offer = words.join(' ');
    places.set(offer, [...(places.get(offer) ?? []), `'${place}'`]);
  }
  const cases = [...places].map(([offer, patterns]) => `    ${patterns.join('|')}) offer='${offer}' ;;\n`);
  return `_whippet_offer() {\n  case $1 in\n${cases.join('')}    *) return 1 ;;\n  esac\n}\n`;
}

function bashScript(offers: Offers): string {
  return `${lookUp(offers)}
_whippet() {
  local offer place word=$2 command=\${COMP_WORDS[1]} before=\${COMP_WORDS[COMP_CWORD-1]}
  # Bash cuts --flag=value into three words.
  [[ $before == = ]] && before=\${COMP_WORDS[COMP_CWORD-2]}
  place="$command $before"
  ((COMP_CWORD == 1)) && command=whippet place=whippet
  [[ $word == -* ]] && place="$command -"
  COMPREPLY=()
  _whippet_offer "$place" || return 0
  compopt +o default 2>/dev/null
  COMPREPLY=($(compgen -W "$offer" -- "$word"))
}

complete -o default -F _whippet whippet
`;
}

function zshScript(offers: Offers): string {
  return `#compdef whippet
${lookUp(offers)}
_whippet() {
  local offer place command=$words[2] before=$words[CURRENT-1]
  compset -P 1 '--*=' && before=\${IPREFIX%=}
  place="$command $before"
  ((CURRENT == 2)) && command=whippet place=whippet
  [[ $PREFIX == -* ]] && place="$command -"
  if _whippet_offer "$place"; then compadd -- \${=offer}; else _files; fi
}

# Loaded from fpath, this file is the body of _whippet's first call.
if [[ $funcstack[1] == _whippet ]]; then _whippet "$@"; else compdef _whippet whippet; fi
`;
}
